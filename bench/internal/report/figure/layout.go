package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes in points.
const (
	loneWidth, gridWidth = 360, 250
	narrowestPanel       = 115
	// pageHeight leaves room for a caption on A4 and on letter paper.
	pageHeight = 600
	margin     = 8
)

// layer is a part of the picture, and the label of the series that it belongs to, if any.
type layer struct {
	label string
	draw  func(*draw.Canvas)
}

// tile is a panel or an entry of the legend, drawn from its own lower left corner.
type tile struct {
	vg.Rectangle
	fonts                         fontSizes
	frames, bands, lines, symbols []layer
	// panel is nil for an entry of the legend, which has a label instead.
	panel *Panel
	label string
	// notes are what the caption must add.
	notes []string
}

// layers puts every band under every line, and those under every symbol.
func (t *tile) layers() []layer { return slices.Concat(t.frames, t.bands, t.lines, t.symbols) }

// layout is a figure with everything in its place.
type layout struct {
	width, height vg.Length
	tiles         []*tile
}

func (l *layout) paint(canvas vg.Canvas) {
	for _, t := range l.tiles {
		canvas.Push()
		canvas.Translate(t.Min)
		for _, layer := range t.layers() {
			layer.draw(t.on(canvas))
		}
		canvas.Pop()
	}
}

func (t *tile) on(canvas vg.Canvas) *draw.Canvas {
	return &draw.Canvas{Canvas: canvas, Rectangle: vg.Rectangle{Max: t.Size()}}
}

// panelHeight suits a panel of the given width.
func (f Figure) panelHeight(width vg.Length) (height vg.Length) {
	for _, p := range f.Panels {
		own := max(115, min(0.72*width, 230))
		if p.Strip != nil {
			own += stripHeight(width)
		}
		height = max(height, own, vg.Length(p.Height))
	}
	return height
}

func stripHeight(width vg.Length) vg.Length { return max(30, min(width/6, 52)) }

// grid returns the number of columns and their width. A figure of a given width gets more columns until it fits on a page.
func (f Figure) grid() (columns int, width vg.Length) {
	n, whole := len(f.Panels), vg.Length(f.Width)*vg.Inch
	switch {
	case whole > 0:
		columns = max(1, min(n, int(whole/160)))
		tooTall := func() bool {
			return vg.Length((n+columns-1)/columns)*f.panelHeight(whole/vg.Length(columns)) > pageHeight
		}
		for columns < n && tooTall() && whole/vg.Length(columns+1) >= narrowestPanel {
			columns++
		}
		rows := (n + columns - 1) / columns
		columns = (n + rows - 1) / rows // evens the rows out
		return columns, whole / vg.Length(columns)
	case n <= 2:
		return n, loneWidth
	case n == 4:
		return 2, gridWidth
	case n > 12:
		return 4, gridWidth
	}
	return 3, gridWidth
}

func (f Figure) layout() *layout {
	columns, width := f.grid()
	size, rows := vg.Point{X: width, Y: f.panelHeight(width)}, (len(f.Panels)+columns-1)/columns
	l, fonts := &layout{width: vg.Length(columns) * width}, roomyFonts
	if width < gridWidth {
		fonts = compactFonts
	}
	l.height = l.addLegend(legendEntries(f.Panels), fonts.tick+0.5) + vg.Length(rows)*size.Y
	for i, panel := range f.Panels {
		corner := vg.Point{X: vg.Length(i%columns) * size.X, Y: l.height - vg.Length(i/columns+1)*size.Y}
		t := &tile{Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(size)}, fonts: fonts, panel: &panel}
		t.addPanel(panel, vg.Rectangle{Min: vg.Point{X: margin / 4, Y: margin / 4}, Max: size.Sub(vg.Point{X: margin, Y: margin / 2})})
		l.tiles = append(l.tiles, t)
	}
	return l
}
