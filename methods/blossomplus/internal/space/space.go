// Package space gives the coordinates in which BLOSSOM-plus works. Each lies in [-1, 1]. A number has one, and a
// choice among more than two categories has one for each, so that their order means nothing.
//
// The models stay smooth between legal values, but are asked only about those (after Garrido-Merchán and Hernández-Lobato,
// "Dealing with categorical and integer-valued variables in Bayesian optimization", 2020).
package space

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/methods/internal/asktell"
)

// chosen is the coordinate of the chosen category, and the others have minus that. Two categories then lie 1 apart.
const chosen = math.Sqrt2 / 4

// Space maps its coordinates to those of a run's cube.
type Space struct {
	cube asktell.Cube
	// first has the first coordinate of each axis, and then Dim.
	first    []int
	discrete []bool
}

// New lays out the free axes.
func New(c asktell.Cube) *Space {
	s := &Space{cube: c, first: []int{0}}
	for _, a := range c.Free {
		width := 1
		if len(a.Categories) > 2 {
			width = len(a.Categories)
		}
		s.discrete = append(s.discrete, slices.Repeat([]bool{a.Discrete()}, width)...)
		s.first = append(s.first, len(s.discrete))
	}
	return s
}

// Dim counts the coordinates.
func (s *Space) Dim() int { return len(s.discrete) }

// Near reports whether two points are within a share of the distance from the centre to a corner.
func (s *Space) Near(a, b []float64, share float64) bool {
	return cube.Within(a, b, share*math.Sqrt(float64(s.Dim())))
}

// Discrete reports whether a coordinate is that of an integer or a category.
func (s *Space) Discrete(i int) bool { return s.discrete[i] }

// AnyDiscrete reports whether any coordinate is.
func (s *Space) AnyDiscrete() bool { return slices.Contains(s.discrete, true) }

// Continuous lists the other coordinates.
func (s *Space) Continuous() (coordinates []int) {
	for i, discrete := range s.discrete {
		if !discrete {
			coordinates = append(coordinates, i)
		}
	}
	return coordinates
}

// Unit returns the task's axis for a continuous coordinate, and how much of that axis a unit of the coordinate is at x.
func (s *Space) Unit(x []float64, i int) (axis int, unit float64) {
	return s.cube.Unit(slices.Index(s.first, i), x[i])
}

// ToCube gives the point of the run's cube.
func (s *Space) ToCube(x []float64) []float64 {
	u := make([]float64, len(s.cube.Free))
	for axis := range u {
		u[axis] = x[s.first[axis]]
		if s.cube.Free[axis].Discrete() {
			u[axis] = s.cube.Coordinate(axis, s.value(x, axis))
		}
	}
	return u
}

// FromCube is the inverse of ToCube.
func (s *Space) FromCube(u []float64) []float64 {
	x := make([]float64, s.Dim())
	for axis, a := range s.cube.Free {
		x[s.first[axis]] = u[axis]
		if a.Discrete() {
			s.set(x, axis, s.cube.Value(axis, u[axis]))
		}
	}
	return x
}

// Snap returns the nearest legal point.
func (s *Space) Snap(x []float64) []float64 { return s.WithDiscreteOf(x, x) }

// WithDiscreteOf returns x, with the legal values nearest to another point on the discrete axes.
func (s *Space) WithDiscreteOf(x, other []float64) []float64 {
	if !s.AnyDiscrete() {
		return x
	}
	x = slices.Clone(x)
	for axis, a := range s.cube.Free {
		if a.Discrete() {
			s.set(x, axis, s.value(other, axis))
		}
	}
	return x
}

// Flatten leaves a gradient no slope along the discrete axes.
func (s *Space) Flatten(gradient []float64) {
	for i, discrete := range s.discrete {
		if discrete {
			gradient[i] = 0
		}
	}
}

// Neighbours differ from a legal point on one axis: by one step, or by any other category.
func (s *Space) Neighbours(x []float64) (points [][]float64) {
	for axis, a := range s.cube.Free {
		if !a.Discrete() {
			continue
		}
		here := s.value(x, axis)
		values := []float64{a.Decode(a.Encode(here + a.Step())), a.Decode(a.Encode(max(here-a.Step(), a.Lower)))}
		if a.Categories != nil {
			values = nil
			for index := range a.Categories {
				values = append(values, float64(index))
			}
		}
		for _, value := range values {
			if value != here {
				next := slices.Clone(x)
				s.set(next, axis, value)
				points = append(points, next)
			}
		}
	}
	return points
}

func (s *Space) value(x []float64, axis int) float64 {
	own := x[s.first[axis]:s.first[axis+1]]
	if len(own) > 1 {
		return float64(floats.MaxIdx(own))
	}
	return s.cube.Value(axis, own[0])
}

func (s *Space) set(x []float64, axis int, value float64) {
	own := x[s.first[axis]:s.first[axis+1]]
	if len(own) == 1 {
		own[0] = s.cube.Coordinate(axis, value)
		return
	}
	for i := range own {
		own[i] = -chosen
	}
	own[int(value)] = chosen
}
