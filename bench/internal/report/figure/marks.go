package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// addSeries draws a series, placing each value with at.
func (l *layout) addSeries(s Series, at func(x, y float64) vg.Point, area vg.Rectangle) {
	path := func(xs, ys []float64) (points []vg.Point) {
		for i := range min(len(xs), len(ys)) {
			if !math.IsNaN(xs[i]) && !math.IsNaN(ys[i]) {
				points = append(points, at(xs[i], ys[i]))
			}
		}
		return points
	}
	add := func(to *[]layer, paint func(c *draw.Canvas)) {
		*to = append(*to, layer{s.Label, func(c vg.Canvas) { paint(&draw.Canvas{Canvas: c, Rectangle: area}) }})
	}
	low, high, middle := path(s.X, s.Low), path(s.X, s.High), path(s.X, s.Y)
	symbols := s.Mark == Points || s.Mark == Joined

	if len(low) > 0 && !symbols {
		slices.Reverse(high)
		colour := s.pale()
		if s.Mark == Area {
			colour = s.Colour
		}
		add(&l.bands, func(c *draw.Canvas) { c.FillPolygon(colour, slices.Concat(simplify(low), simplify(high))) })
	}
	if len(middle) > 1 && s.Mark != Points {
		width := map[Mark]vg.Length{Line: 1.4, Faint: 0.5, Joined: 1}[s.Mark]
		add(&l.lines, func(c *draw.Canvas) { c.StrokeLines(s.line(width), simplify(middle)) })
	}
	if symbols {
		from, to := slices.Concat(low, path(s.Left, s.Y)), slices.Concat(high, path(s.Right, s.Y))
		add(&l.lines, func(c *draw.Canvas) {
			for i := range min(len(from), len(to)) {
				c.StrokeLines(draw.LineStyle{Color: s.Colour, Width: 0.6}, []vg.Point{from[i], to[i]})
			}
			for _, point := range middle {
				c.DrawGlyphNoClip(s.symbol(), point)
			}
		})
	}
}

// simplify drops the points that move a line by less than the eye can see
// (Douglas and Peucker, "Algorithms for the reduction of the number of points required to represent
// a digitized line or its caricature", The Canadian Cartographer 10, 1973), which makes the files several times smaller.
func simplify(points []vg.Point) []vg.Point {
	const invisible = 0.15
	if len(points) < 3 {
		return points
	}
	first, chord := points[0], points[len(points)-1].Sub(points[0])
	farthest, distance := 0, 0.0
	for i, point := range points {
		offset := point.Sub(first)
		along := max(0, min(1, offset.Dot(chord)/max(chord.Dot(chord), 1e-12)))
		if gap := offset.Sub(chord.Scale(along)); float64(gap.Dot(gap)) > distance {
			farthest, distance = i, float64(gap.Dot(gap))
		}
	}
	if distance < invisible*invisible {
		return []vg.Point{first, points[len(points)-1]}
	}
	return slices.Concat(simplify(points[:farthest+1]), simplify(points[farthest:])[1:])
}
