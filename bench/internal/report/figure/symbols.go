package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const symbolRadius = 2.5

// star returns the corners of a shape that takes the radii in turn, from an angle in degrees.
func star(corners int, angle float64, radii ...float64) (shape []vg.Point) {
	for k := range corners {
		sin, cos := math.Sincos(angle*math.Pi/180 + 2*math.Pi*float64(k)/float64(corners))
		shape = append(shape, vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(vg.Length(radii[k%len(radii)])))
	}
	return shape
}

// shapes have about the same area. gonum's own are too few for a sweep.
var shapes = [][]vg.Point{
	star(12, 0, 1), star(4, 45, 1.2), star(3, 90, 1.35), star(4, 0, 1.3), star(3, 270, 1.35), star(10, 90, 1.5, 0.65),
	star(12, -15, 1.35, 1.35, 0.5), star(3, 180, 1.35), star(12, 30, 1.35, 1.35, 0.5), star(3, 0, 1.35),
	{{X: -1, Y: 1}, {X: 1, Y: 1}, {X: -1, Y: -1}, {X: 1, Y: -1}}, {{X: -1, Y: 1}, {X: -1, Y: -1}, {X: 1, Y: 1}, {X: 1, Y: -1}},
}

// drawSymbol alternates solid and hollow shapes, and swaps the two on the second round, which makes 24 symbols.
func (s Style) drawSymbol(c *draw.Canvas, at vg.Point, radius vg.Length) {
	var outline vg.Path
	for i, corner := range shapes[s.Symbol%len(shapes)] {
		if point := at.Add(corner.Scale(radius)); i == 0 {
			outline.Move(point)
		} else {
			outline.Line(point)
		}
	}
	outline.Close()
	hollow := (s.Symbol+s.Symbol/len(shapes))%2 == 1
	c.SetColor(s.Colour)
	if hollow {
		c.SetColor(color.White)
	}
	c.Fill(outline)
	if hollow {
		c.SetLineStyle(draw.LineStyle{Color: s.Colour, Width: 0.8})
		c.Stroke(outline)
	}
}
