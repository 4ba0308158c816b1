package asktell

import (
	"slices"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/feasibility"
	"github.com/blossombench/blossombench/methods"
)

// Cube maps [-1, 1]^d onto the encoding of a task's free axes.
type Cube struct {
	// Free are the axes that are not fixed, in the order of the cube's.
	Free axes.Box

	box          axes.Box
	lower, upper []float64 // of their encoding
	places       []int     // in the task's box
	fixed        []float64 // a point of the box
}

// CubeOf takes a valid task.
func CubeOf(task methods.Task) Cube {
	box := task.Box()
	lower, upper := box.Bounds()
	c := Cube{box: box, fixed: lower}
	for i, a := range box {
		if lower[i] < upper[i] {
			c.Free, c.places = append(c.Free, a), append(c.places, i)
		}
	}
	c.lower, c.upper = c.Free.Encoded()
	return c
}

// Value is the legal value at a coordinate of one free axis.
func (c Cube) Value(axis int, u float64) float64 {
	return c.Free[axis].Decode(cube.ToInterval(u, c.lower[axis], c.upper[axis]))
}

// Coordinate is the inverse of Value.
func (c Cube) Coordinate(axis int, x float64) float64 {
	return cube.FromInterval(c.Free[axis].Encode(x), c.lower[axis], c.upper[axis])
}

// Unit returns the place of a continuous free axis in the task's box, and the derivative of Value.
func (c Cube) Unit(axis int, u float64) (place int, unit float64) {
	unit = (c.upper[axis] - c.lower[axis]) / 2
	if c.Free[axis].Logarithmic() {
		unit *= c.Value(axis, u)
	}
	return c.places[axis], unit
}

// ToBox gives the legal point at u.
func (c Cube) ToBox(u []float64) []float64 {
	x := slices.Clone(c.fixed)
	for axis, place := range c.places {
		x[place] = c.Value(axis, u[axis])
	}
	return x
}

// FromBox is the inverse of ToBox.
func (c Cube) FromBox(x []float64) []float64 { return feasibility.InCube(c.box, x) }
