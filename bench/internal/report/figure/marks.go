package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// chart is the part of a panel that holds its data.
type chart struct {
	*tile
	area vg.Rectangle
	at   func(x, y float64) vg.Point
	// What has been drawn, for the next mark to keep clear of.
	strokes []stroke
	spots   []vg.Point
	tags    []tag
}

// addAll staggers the symbols of the lines, so that each shows even where the lines coincide.
func (c *chart) addAll(panel Panel) {
	lines := len(slices.DeleteFunc(slices.Clone(panel.Series), func(s Series) bool { return s.Mark != Line }))
	drawn := 0
	for _, s := range panel.Series {
		c.add(s, (float64(drawn)+0.5)/float64(lines))
		if s.Mark == Line {
			drawn++
		}
	}
	c.addTags()
	if note := c.hiddenLines(); note != "" {
		c.overlaps = append(c.overlaps, note)
	}
}

func (c *chart) path(xs, ys []float64) (points []vg.Point) {
	for i := range min(len(xs), len(ys)) {
		if !math.IsNaN(xs[i]) && !math.IsNaN(ys[i]) {
			points = append(points, c.at(xs[i], ys[i]))
		}
	}
	return points
}

// add draws a series. The phase shifts the symbols of a Line.
func (c *chart) add(s Series, phase float64) {
	low, high, middle := c.path(s.X, s.Low), c.path(s.X, s.High), c.path(s.X, s.Y)
	if s.Mark == Points || s.Mark == Joined {
		c.addPoints(s)
	} else if len(low) > 0 {
		slices.Reverse(high)
		colour := s.pale()
		if s.Mark == Area {
			colour = s.Colour
		}
		c.bands = append(c.bands, layer{
			s.methods(), func(c *draw.Canvas) { c.FillPolygon(colour, slices.Concat(simplify(low), simplify(high))) },
		})
	}
	if width := map[Mark]vg.Length{Line: 1.2, Plain: 1.2, Faint: 0.5, Joined: 0.9}[s.Mark]; width > 0 && len(middle) > 1 {
		line := simplify(middle)
		c.lines = append(c.lines, layer{s.methods(), func(c *draw.Canvas) { c.StrokeLines(s.line(width), line) }})
		if s.Mark == Line {
			const spacing, most = 60, 4
			c.strokes = append(c.strokes, stroke{s.Label, line})
			c.addSymbols(s, spacedAlong(line, max(2, min(int(slices.Max(lengths(line))/spacing), most)), phase))
		}
	} else if s.Mark == Scatter || s.Mark == Line {
		c.addSymbols(s, middle)
	}
}

// addPoints draws symbols, each with its bars.
func (c *chart) addPoints(s Series) {
	var spots []vg.Point
	for i := range s.Y {
		one := func(values []float64) []float64 { return values[min(i, len(values)):min(i+1, len(values))] }
		x, y, point := one(s.X), one(s.Y), Series{Style: s.Style, Methods: s.methodsAt(i)}
		for _, bar := range [][]vg.Point{
			append(c.path(x, one(s.Low)), c.path(x, one(s.High))...), append(c.path(one(s.Left), y), c.path(one(s.Right), y)...),
		} {
			if len(bar) == 2 {
				c.lines = append(c.lines, layer{
					point.Methods, func(c *draw.Canvas) { c.StrokeLines(draw.LineStyle{Color: s.Colour, Width: 0.6}, bar) },
				})
			}
		}
		for _, at := range c.path(x, y) {
			at = c.clearSpot(at)
			spots = append(spots, at)
			if i < len(s.Tags) {
				c.tags = append(c.tags, tag{point, s.Tags[i], at})
			}
			c.addSymbols(point, []vg.Point{at})
		}
	}
	c.spots = append(c.spots, spots...)
}

func (c *chart) addSymbols(s Series, points []vg.Point) {
	c.symbols = append(c.symbols, layer{s.methods(), func(c *draw.Canvas) {
		for i, point := range points {
			radius := symbolRadius
			if s.Shares != nil { // one run in a hundred must still show
				radius = max(1, 1.25*symbolRadius*math.Sqrt(s.Shares[i]))
			}
			s.drawSymbol(c, point, vg.Length(radius))
		}
	}})
}

// simplify drops the points that move a line by less than the eye can see
// (Douglas and Peucker, "Algorithms for the reduction of the number of points required to represent
// a digitized line or its caricature", The Canadian Cartographer 10, 1973), which makes the files several times smaller.
func simplify(points []vg.Point) []vg.Point {
	const invisible = 0.15
	if len(points) < 3 {
		return points
	}
	first, farthest, greatest := points[0], 0, 0.0
	for i, point := range points {
		if gap := distance(point, first, points[len(points)-1]); gap > greatest {
			farthest, greatest = i, gap
		}
	}
	if greatest < invisible {
		return []vg.Point{first, points[len(points)-1]}
	}
	return slices.Concat(simplify(points[:farthest+1]), simplify(points[farthest:])[1:])
}
