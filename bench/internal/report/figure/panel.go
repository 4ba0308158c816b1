package figure

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func (t *tile) addPanel(panel Panel, area vg.Rectangle) {
	p := t.newPlot(panel, area)
	if panel.Strip == nil {
		t.addPlot(p, panel, area)
		return
	}
	strip := *panel.Strip
	strip.X = panel.X
	below := t.newPlot(strip, area)
	below.X.Min, below.X.Max = p.X.Min, p.X.Max
	p.X.Label.Text, p.X.Tick.Marker = "", unlabelled(p.X.Tick.Marker)

	upper, lower := area, area
	lower.Max.Y = area.Min.Y + stripHeight(area.Size().X) + 2*t.fonts.label + 4
	upper.Min.Y = lower.Max.Y + 2 - t.fonts.tick // its blank labels overlap the strip
	// The two differ in the width of their tick labels.
	a := p.DataCanvas(draw.Canvas{Rectangle: upper})
	b := below.DataCanvas(draw.Canvas{Rectangle: lower})
	upper.Min.X += max(0, b.Min.X-a.Min.X)
	lower.Min.X += max(0, a.Min.X-b.Min.X)
	upper.Max.X -= max(0, a.Max.X-b.Max.X)
	t.addPlot(below, strip, lower)
	t.addPlot(p, panel, upper) // last, so that the tile keeps its scales
}

func (t *tile) newPlot(panel Panel, area vg.Rectangle) *plot.Plot {
	p, size := plot.New(), area.Size()
	p.Title.Text = wrap(panel.Title, t.fonts.title, size.X)
	p.Title.Padding = 3
	p.BackgroundColor = nil
	p.Title.TextStyle.Font = font.From(typeface, t.fonts.title)
	p.Title.TextStyle.Handler = typesetter
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{0xe8}, color.Gray{0xe8}
	p.Add(grid)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font = font.From(typeface, t.fonts.label)
		axis.Tick.Label.Font = font.From(typeface, t.fonts.tick)
		axis.Tick.Label.Handler = typesetter
		axis.Padding, axis.Tick.Length, axis.Label.Padding = 0, 3, 2
	}
	var xs, ys []float64
	for _, s := range panel.Series {
		xs, ys = slices.Concat(xs, s.X, s.Left, s.Right), slices.Concat(ys, s.Y, s.Low, s.High)
	}
	// The other axis takes about five lines of text.
	across, up := size.X-5*t.fonts.label, size.Y-5*t.fonts.label
	if panel.Strip != nil {
		up -= stripHeight(size.X)
	}
	if panel.Y.Names != nil {
		panel.Y.Names = wrapNames(panel.Y.Names, t.fonts.tick, 0.42*size.X)
		across -= widestName(panel.Y.Names, t.fonts.tick) - 3*t.fonts.label
	}
	panel.X.Label = wrap(panel.X.Label, t.fonts.label, across+t.fonts.label)
	panel.Y.Label = wrap(panel.Y.Label, t.fonts.label, up+3*t.fonts.label)
	panel.X.apply(&p.X, xs, float64(across/(3.3*t.fonts.tick)))
	panel.Y.apply(&p.Y, ys, float64(up/(1.7*t.fonts.tick)))
	return p
}

func wrapNames(names map[float64]string, size, room vg.Length) map[float64]string {
	wrapped := map[float64]string{}
	for value, name := range names {
		wrapped[value] = wrap(name, size, room)
	}
	return wrapped
}

func widestName(names map[float64]string, size vg.Length) (widest vg.Length) {
	for _, name := range names {
		widest = max(widest, lettering(size).Width(name))
	}
	return widest
}

func (t *tile) addPlot(p *plot.Plot, panel Panel, area vg.Rectangle) {
	t.frames = append(t.frames, layer{nil, func(c *draw.Canvas) { p.Draw(draw.Canvas{Canvas: c.Canvas, Rectangle: area}) }})
	inner := p.DataCanvas(draw.Canvas{Rectangle: area})
	toX, toY := p.Transforms(&inner)
	t.across = panel.X.scale(p.X, inner.Min.X, inner.Max.X)
	t.up = panel.Y.scale(p.Y, inner.Min.Y, inner.Max.Y)
	c := chart{tile: t, area: inner.Rectangle, at: func(x, y float64) vg.Point {
		// Clamping draws an infinite value at the edge.
		return vg.Point{X: toX(max(p.X.Min, min(panel.X.place(x), p.X.Max))), Y: toY(max(p.Y.Min, min(panel.Y.place(y), p.Y.Max)))}
	}}
	for row := range panel.Y.Rows / 2 {
		y := -float64(2*row + 1)
		top, bottom := c.at(0, y+0.5).Y, c.at(0, y-0.5).Y
		stripe := vg.Rectangle{Min: vg.Point{X: inner.Min.X, Y: bottom}, Max: vg.Point{X: inner.Max.X, Y: top}}
		t.frames = append(t.frames, layer{nil, func(c *draw.Canvas) { c.SetColor(color.NRGBA{A: 0x10}); c.Fill(stripe.Path()) }})
	}
	c.addAll(panel)
}
