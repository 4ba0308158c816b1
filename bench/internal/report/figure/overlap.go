package figure

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// touching is the distance, in points, within which one mark hides another.
const touching = 1

// lengths gives the way along a line to each of its points.
func lengths(line []vg.Point) []float64 {
	way := make([]float64, len(line))
	for i := range line[1:] {
		way[i+1] = way[i] + distance(line[i+1], line[i], line[i])
	}
	return way
}

// spacedAlong returns points at even steps along a line. The phase is the share of a step before the first.
func spacedAlong(line []vg.Point, count int, phase float64) (points []vg.Point) {
	way, i := lengths(line), 1
	for k := range count {
		wanted := way[len(way)-1] * (float64(k) + phase) / float64(count)
		for i < len(line)-1 && way[i] < wanted {
			i++
		}
		share := (wanted - way[i-1]) / max(way[i]-way[i-1], 1e-9) // a point may be repeated
		points = append(points, line[i-1].Add(line[i].Sub(line[i-1]).Scale(vg.Length(share))))
	}
	return points
}

// distance is from a point to the nearest part of a segment.
func distance(point, from, to vg.Point) float64 {
	offset, chord := point.Sub(from), to.Sub(from)
	gap := offset.Sub(chord.Scale(max(0, min(1, offset.Dot(chord)/max(chord.Dot(chord), 1e-12))))) // the ends may coincide
	return math.Sqrt(float64(gap.Dot(gap)))
}

// covers reports whether a line lies on two thirds of another, or more.
func covers(upper, lower []vg.Point) bool {
	const samples = 40
	covered := 0
	for _, point := range spacedAlong(lower, samples, 0.5) {
		for i := range upper[1:] {
			if distance(point, upper[i], upper[i+1]) < touching {
				covered++
				break
			}
		}
	}
	return 3*covered >= 2*samples
}

// stroke is a labelled line as it was drawn.
type stroke struct {
	label string
	line  []vg.Point
}

// hiddenLines names those that lie under a later one.
func (c *chart) hiddenLines() string {
	var pairs []string
	for i, lower := range c.strokes {
		for _, upper := range slices.Backward(c.strokes[i+1:]) {
			if upper.label != lower.label && covers(upper.line, lower.line) {
				pairs = append(pairs, lower.label+" under "+upper.label)
				break
			}
		}
	}
	if pairs == nil {
		return ""
	}
	return "Largely hidden: " + strings.Join(pairs, "; ") + "."
}

const movedNote = "Symbols that would coincide are set side by side."

// clearSpot moves a symbol sideways, if an earlier series has one in its place.
func (c *chart) clearSpot(point vg.Point) vg.Point {
	step := vg.Length(1.6 * symbolRadius)
	if point.X > (c.area.Min.X+c.area.Max.X)/2 {
		step = -step
	}
	for slices.ContainsFunc(c.spots, func(spot vg.Point) bool { return distance(point, spot, spot) < 1.5*touching }) {
		point.X += step
		if !slices.Contains(c.overlaps, movedNote) {
			c.overlaps = append(c.overlaps, movedNote)
		}
	}
	return point
}

// tag is text that belongs beside a symbol.
type tag struct {
	Series
	text string
	at   vg.Point
}

const crowdedNote = "A symbol has no label where there is no room."

// addTags puts each on the first side of its symbol that is free.
func (c *chart) addTags() {
	var taken []vg.Rectangle
	around := func(centre, half vg.Point) vg.Rectangle {
		return vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
	}
	for _, spot := range c.spots {
		taken = append(taken, around(spot, vg.Point{X: symbolRadius, Y: symbolRadius}))
	}
	free := func(a vg.Rectangle) bool {
		return a.Min.X >= c.area.Min.X && a.Max.X <= c.area.Max.X && a.Min.Y >= c.area.Min.Y && a.Max.Y <= c.area.Max.Y &&
			!slices.ContainsFunc(taken, func(b vg.Rectangle) bool {
				return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
			})
	}
	for _, t := range c.tags {
		style := lettering(compactFonts.tick)
		style.Color, style.XAlign = Shade(t.Colour, -0.3), draw.XCenter
		half := vg.Point{X: style.Width(t.text)/2 + 0.5, Y: style.Font.Size / 2}
		var places []vg.Point
		for _, side := range []vg.Point{{X: 1, Y: 0.7}, {X: -1, Y: -0.7}, {X: 1, Y: -0.7}, {X: -1, Y: 0.7}, {Y: 1}, {Y: -1}, {X: 1}, {X: -1}} {
			places = append(places, t.at.Add(vg.Point{X: side.X * (half.X + symbolRadius + 0.5), Y: side.Y * (half.Y + symbolRadius + 0.5)}))
		}
		if i := slices.IndexFunc(places, func(place vg.Point) bool { return free(around(place, half)) }); i >= 0 {
			taken = append(taken, around(places[i], half))
			c.symbols = append(c.symbols, layer{t.methods(), func(c *draw.Canvas) { c.FillText(style, places[i].Add(vg.Point{Y: 1}), t.text) }})
		} else if !slices.Contains(c.overlaps, crowdedNote) {
			c.overlaps = append(c.overlaps, crowdedNote)
		}
	}
}
