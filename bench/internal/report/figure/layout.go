package figure

import (
	"cmp"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes in points. A panel alone is the width of a column in a paper.
const (
	loneWidth, loneHeight = 360, 230
	gridWidth, gridHeight = 250, 180
	stripHeight           = 52
	margin                = 8
	legendRow, legendKey  = 14, 24
)

var typeface = font.Font{Typeface: "Liberation", Variant: "Sans"}

func lettering(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.From(typeface, size), Handler: plot.DefaultTextHandler, YAlign: draw.YCenter}
}

// layer is a part of the picture, and the label of the series that it belongs to, if any.
type layer struct {
	label string
	draw  func(vg.Canvas)
}

// layout is a figure with everything in its place.
type layout struct {
	width, height        vg.Length
	frames, bands, lines []layer
}

// layers puts every band under every line.
func (l *layout) layers() []layer { return slices.Concat(l.frames, l.bands, l.lines) }

func (f Figure) layout() *layout {
	columns := cmp.Or(f.Columns, min(len(f.Panels), 3))
	if f.Columns == 0 && len(f.Panels) == 4 {
		columns = 2
	}
	width, height := vg.Length(gridWidth), vg.Length(gridHeight)
	if len(f.Panels) <= 2 {
		width, height = loneWidth, loneHeight
	}
	if slices.ContainsFunc(f.Panels, func(p Panel) bool { return p.Strip != nil }) {
		height += stripHeight
	}
	l := &layout{width: vg.Length(columns) * width}
	rows := (len(f.Panels) + columns - 1) / columns
	l.height = l.addLegend(f.Panels) + vg.Length(rows)*height
	for i, panel := range f.Panels {
		corner := vg.Point{X: vg.Length(i%columns) * width, Y: l.height - vg.Length(i/columns+1)*height}
		l.addPanel(panel, vg.Rectangle{
			Min: corner.Add(vg.Point{X: margin / 2, Y: margin / 2}), Max: corner.Add(vg.Point{X: width - margin, Y: height - margin}),
		})
	}
	return l
}

func (l *layout) addPanel(panel Panel, area vg.Rectangle) {
	p := newPlot(panel, area)
	if panel.Strip == nil {
		l.addPlot(p, panel, area)
		return
	}
	strip := *panel.Strip
	strip.X = panel.X
	below := newPlot(strip, area)
	below.X.Min, below.X.Max = p.X.Min, p.X.Max
	p.X.Label.Text, p.X.Tick.Label.Color = "", color.Transparent
	p.X.Tick.Label.Font.Size = 1

	upper, lower := area, area
	upper.Min.Y += stripHeight + 26
	lower.Max.Y = upper.Min.Y - 2
	// The two differ in the width of their tick labels.
	a, b := p.DataCanvas(draw.Canvas{Rectangle: upper}), below.DataCanvas(draw.Canvas{Rectangle: lower})
	upper.Min.X += max(0, b.Min.X-a.Min.X)
	lower.Min.X += max(0, a.Min.X-b.Min.X)
	upper.Max.X -= max(0, a.Max.X-b.Max.X)
	l.addPlot(p, panel, upper)
	l.addPlot(below, strip, lower)
}

func newPlot(panel Panel, area vg.Rectangle) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.Padding, p.BackgroundColor = panel.Title, 4, nil
	p.Title.TextStyle.Font = font.From(typeface, 11)
	if excess := p.Title.TextStyle.Width(panel.Title) / area.Size().X; excess > 1 {
		p.Title.TextStyle.Font.Size /= excess
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{0xe8}, color.Gray{0xe8}
	p.Add(grid)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = font.From(typeface, 9.5), font.From(typeface, 8.5)
		axis.Padding, axis.Tick.Length, axis.Label.Padding = 0, 3, 2
	}
	var xs, ys []float64
	for _, s := range panel.Series {
		xs, ys = slices.Concat(xs, s.X, s.Left, s.Right), slices.Concat(ys, s.Y, s.Low, s.High)
	}
	panel.X.apply(&p.X, xs)
	panel.Y.apply(&p.Y, ys)
	return p
}

func (l *layout) addPlot(p *plot.Plot, panel Panel, area vg.Rectangle) {
	l.frames = append(l.frames, layer{"", func(c vg.Canvas) { p.Draw(draw.Canvas{Canvas: c, Rectangle: area}) }})
	inner := p.DataCanvas(draw.Canvas{Rectangle: area})
	toX, toY := p.Transforms(&inner)
	at := func(x, y float64) vg.Point {
		// Clamping draws an infinite value at the edge.
		return vg.Point{X: toX(max(p.X.Min, min(panel.X.place(x), p.X.Max))), Y: toY(max(p.Y.Min, min(panel.Y.place(y), p.Y.Max)))}
	}
	for _, s := range panel.Series {
		l.addSeries(s, at, inner.Rectangle)
	}
}

// addLegend sets the legend in centred rows along the bottom, and returns its height.
func (l *layout) addLegend(panels []Panel) vg.Length {
	var entries []Series
	for _, panel := range panels {
		for _, s := range panel.Series {
			if s.Label != "" && !slices.ContainsFunc(entries, func(e Series) bool { return e.Label == s.Label }) {
				entries = append(entries, s)
			}
		}
	}
	style, widest := lettering(9), vg.Length(1)
	for _, e := range entries {
		widest = max(widest, style.Width(e.Label))
	}
	if room := l.width - 2*margin - legendKey - 14; widest > room {
		style.Font.Size, widest = style.Font.Size*room/widest, room
	}
	cell := legendKey + widest + 14
	perRow := max(1, int((l.width-margin)/cell))
	rows := (len(entries) + perRow - 1) / perRow
	for i, e := range entries {
		perRow := (len(entries) + rows - 1) / rows // evens the rows out
		left := (l.width-vg.Length(perRow)*cell)/2 + vg.Length(i%perRow)*cell + 5
		y := margin/2 + (vg.Length(rows-i/perRow)-0.5)*legendRow
		key := Series{Style: e.Style, Mark: e.Mark, X: []float64{0, 1}, Y: []float64{0, 0}}
		switch {
		case e.Mark == Points:
			key.X, key.Y = []float64{0.5}, []float64{0}
		case e.Mark == Area || e.Y == nil:
			key.Y, key.Low, key.High = nil, []float64{-4, -4}, []float64{4, 4}
		}
		whole := vg.Rectangle{Max: vg.Point{X: l.width, Y: rowsHeight(rows)}}
		l.addSeries(key, func(u, v float64) vg.Point { return vg.Point{X: left + vg.Length(u)*legendKey, Y: y + vg.Length(v)} }, whole)
		l.lines = append(l.lines, layer{e.Label, func(c vg.Canvas) {
			(&draw.Canvas{Canvas: c}).FillText(style, vg.Point{X: left + legendKey + 5, Y: y + 1}, e.Label)
		}})
	}
	return rowsHeight(rows)
}

func rowsHeight(rows int) vg.Length { return margin + vg.Length(rows)*legendRow }
