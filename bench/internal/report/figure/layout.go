package figure

import (
	"cmp"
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

// layer is a part of the picture, and the labels of the methods that it shows.
type layer struct {
	methods []string
	draw    func(*draw.Canvas)
}

// tile is a panel or an entry of the legend, drawn from its own lower left corner.
type tile struct {
	vg.Rectangle
	fonts                         fontSizes
	frames, bands, lines, symbols []layer
	// panel is nil for an entry of the legend, which has a key instead.
	panel *Panel
	key   Series
	// across and up are the scales of a panel's data.
	across, up scale
	// overlaps say which marks hide others, for the caption.
	overlaps []string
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

// grid returns the number of columns and their width. Given the whole width, it takes more columns until they fit on a page.
func (f Figure) grid(whole vg.Length) (columns int, width vg.Length) {
	n := len(f.Panels)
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
	entries, whole := legendEntries(f.Panels), vg.Length(f.Width)*vg.Inch
	var side vg.Length
	if f.Legend == Right {
		side = newLegend(entries, roomyFonts, cmp.Or(whole, 2*gridWidth)*0.4, 1).size.X + margin
	}
	columns, width := f.grid(max(whole-side, 0))
	size, rows := vg.Point{X: width, Y: f.panelHeight(width)}, (len(f.Panels)+columns-1)/columns
	l := &layout{width: vg.Length(columns) * width, height: vg.Length(rows) * size.Y}
	fonts := roomyFonts
	if width < gridWidth {
		fonts = compactFonts
	}
	for i, panel := range f.Panels {
		corner := vg.Point{X: vg.Length(i%columns) * size.X, Y: l.height - vg.Length(i/columns+1)*size.Y}
		t := &tile{Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(size)}, fonts: fonts, panel: &panel}
		t.addPanel(panel, vg.Rectangle{Min: vg.Point{X: margin / 4, Y: margin / 4}, Max: size.Sub(vg.Point{X: margin, Y: margin / 2})})
		l.tiles = append(l.tiles, t)
	}
	l.addLegend(entries, f.Legend, fonts, side)
	return l
}

// grow adds room around all that has been laid out.
func (l *layout) grow(below, above, right vg.Length) {
	l.width, l.height = l.width+right, l.height+below+above
	for _, t := range l.tiles {
		t.Rectangle = t.Add(vg.Point{Y: below})
	}
}
