package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/blossombench/blossombench/bench/internal/study"
)

// Place is where the legend stands. The corners are those of the first panel.
type Place string

// The places. The zero value is Below.
const (
	Below       Place = "below"
	Above       Place = "above"
	Right       Place = "right"
	TopLeft     Place = "top-left"
	TopRight    Place = "top-right"
	BottomLeft  Place = "bottom-left"
	BottomRight Place = "bottom-right"
	Nowhere     Place = "none"
)

// Places lists them all.
var Places = []Place{Below, Above, Right, TopLeft, TopRight, BottomLeft, BottomRight, Nowhere}

const keyWidth = 24

// legendEntries are the first series of each label, with the methods of all.
func legendEntries(panels []Panel) (entries []Series) {
	for _, panel := range panels {
		for _, s := range panel.Series {
			if i := slices.IndexFunc(entries, func(e Series) bool { return e.Label == s.Label }); i >= 0 {
				entries[i].Methods = study.Union(entries[i].methods(), s.methods())
			} else if s.Label != "" {
				entries = append(entries, s)
			}
		}
	}
	return entries
}

// legend is a block of entries, from its own lower left corner.
type legend struct {
	size  vg.Point
	tiles []*tile
}

// newLegend sets the entries in rows that fit the room, with at most so many in each.
func newLegend(entries []Series, fonts fontSizes, room vg.Length, maxPerRow int) (l legend) {
	const spacing = keyWidth + 12
	style := lettering(fonts.tick + 0.5)
	labels, cell := make([]string, len(entries)), vg.Point{X: spacing}
	for i, e := range entries {
		labels[i] = wrap(e.Label, style.Font.Size, room-spacing)
		cell = vg.Point{X: max(cell.X, style.Width(labels[i])+spacing), Y: max(cell.Y, style.Height(labels[i])+3)}
	}
	perRow := max(1, min(int(room/cell.X), maxPerRow))
	rows := (len(entries) + perRow - 1) / perRow
	for i, e := range entries {
		perRow := (len(entries) + rows - 1) / rows // evens the rows out
		corner := vg.Point{X: vg.Length(i%perRow) * cell.X, Y: vg.Length(rows-1-i/perRow) * cell.Y}
		t := &tile{Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(cell)}, key: e}
		t.addKey(e, vg.Point{X: 2, Y: cell.Y / 2})
		t.symbols = append(t.symbols, layer{
			nil, func(c *draw.Canvas) { c.FillText(style, vg.Point{X: keyWidth + 6, Y: cell.Y/2 + 1}, labels[i]) },
		})
		l.tiles = append(l.tiles, t)
		l.size = vg.Point{X: vg.Length(perRow) * cell.X, Y: vg.Length(rows) * cell.Y}
	}
	return l
}

// addLegend follows the panels. side is the room that has been kept for it at the right.
func (l *layout) addLegend(entries []Series, place Place, fonts fontSizes, side vg.Length) {
	var block legend
	var corner vg.Point
	switch place {
	case Nowhere:
	case Below, Above, "":
		block = newLegend(entries, fonts, l.width-margin, len(entries))
		corner = (vg.Point{X: (l.width - block.size.X) / 2, Y: margin / 2})
		if place == Above {
			corner.Y += l.height
			l.grow(0, block.size.Y+margin, 0)
		} else {
			l.grow(block.size.Y+margin, 0, 0)
		}
	case Right:
		block, corner.X = newLegend(entries, fonts, side-margin+0.01, 1), l.width+margin/2 // a label that just fits must not wrap by rounding
		l.grow(max(block.size.Y-l.height, 0), 0, side)
		corner.Y = (l.height - block.size.Y) / 2
	default:
		const inset = 3
		first := l.tiles[0]
		block = newLegend(entries, fonts, first.across.To-first.across.From-2*inset, 1)
		corner = first.Min.Add(vg.Point{X: first.across.From + inset, Y: first.up.From + inset})
		if place == TopRight || place == BottomRight {
			corner.X = first.Min.X + first.across.To - block.size.X
		}
		if place == TopLeft || place == TopRight {
			corner.Y = first.Min.Y + first.up.To - inset - block.size.Y
		}
	}
	for _, t := range block.tiles {
		t.Rectangle = t.Add(corner)
	}
	l.tiles = append(l.tiles, block.tiles...)
}

// addKey draws a sample of the series, from the middle of its left edge.
func (t *tile) addKey(s Series, left vg.Point) {
	s.Method = "" // the whole entry goes with its methods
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
