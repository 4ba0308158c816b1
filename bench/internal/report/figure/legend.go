package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const keyWidth = 24

// legendEntries are the first series of each label.
func legendEntries(panels []Panel) (entries []Series) {
	for _, panel := range panels {
		for _, s := range panel.Series {
			if s.Label != "" && !slices.ContainsFunc(entries, func(e Series) bool { return e.Label == s.Label }) {
				entries = append(entries, s)
			}
		}
	}
	return entries
}

// addLegend sets the legend in centred rows along the bottom, and returns its height.
func (l *layout) addLegend(entries []Series, fontSize vg.Length) vg.Length {
	const spacing = keyWidth + 12
	style := lettering(fontSize)
	labels, cell := make([]string, len(entries)), vg.Point{X: spacing}
	for i, e := range entries {
		labels[i] = wrap(e.Label, fontSize, l.width-margin-spacing)
		cell = vg.Point{X: max(cell.X, style.Width(labels[i])+spacing), Y: max(cell.Y, style.Height(labels[i])+3)}
	}
	perRow := max(1, int((l.width-margin)/cell.X))
	rows := (len(entries) + perRow - 1) / perRow
	for i, e := range entries {
		perRow := (len(entries) + rows - 1) / rows // evens the rows out
		corner := vg.Point{X: (l.width-vg.Length(perRow)*cell.X)/2 + vg.Length(i%perRow)*cell.X, Y: margin/2 + vg.Length(rows-1-i/perRow)*cell.Y}
		t := &tile{Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(cell)}, label: e.Label}
		t.addKey(e, vg.Point{X: 2, Y: cell.Y / 2})
		t.symbols = append(t.symbols, layer{e.Label, func(c *draw.Canvas) { c.FillText(style, vg.Point{X: keyWidth + 6, Y: cell.Y/2 + 1}, labels[i]) }})
		l.tiles = append(l.tiles, t)
	}
	return margin + vg.Length(rows)*cell.Y
}

// addKey draws a sample of the series, from the middle of its left edge.
func (t *tile) addKey(s Series, left vg.Point) {
	key := Series{Style: s.Style, Mark: Plain, X: []float64{0, 1}, Y: []float64{0, 0}}
	if s.Mark == Area || s.Y == nil {
		key.Mark, key.Y, key.Low, key.High = s.Mark, nil, []float64{-4, -4}, []float64{4, 4}
	}
	sample := chart{tile: t, at: func(u, v float64) vg.Point { return left.Add(vg.Point{X: vg.Length(u) * keyWidth, Y: vg.Length(v)}) }}
	if s.Mark != Points && s.Mark != Scatter {
		sample.add(key, 0)
	}
	if key.Y != nil && s.Mark != Plain && s.Mark != Faint {
		sample.add(Series{Style: s.Style, Mark: Scatter, X: []float64{0.5}, Y: []float64{0}}, 0)
	}
}
