package blossom

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// The authors' limits for the radius search.
const (
	radiusResolution = 1e-4
	greatestRadius   = 1
)

// convexBall is the convex region.
type convexBall struct {
	centre []float64
	radius float64
}

// findBall is Algorithm 2, the positive definite sphere radius (equations 8 and 9), about
// the minimiser of the posterior mean. It is zero if the model is not sure of convexity there.
func findBall(s *surrogate.Surrogate) convexBall {
	ball := convexBall{centre: s.Basins[0].X}
	test := newDefiniteTest(s, ball.centre)
	if !test.passes(ball.centre) {
		return ball
	}
	ball.radius = greatestRadius
	for range 30 + 10*s.Dim() { // the authors' number of directions
		direction := ball.inward(cube.Direction(s.Rand, s.Dim()))
		passesAt := func(radius float64) bool { return test.passes(cube.Step(ball.centre, radius, direction)) }
		if ball.radius == 0 || passesAt(ball.radius) {
			continue
		}
		inside, outside := 0.0, ball.radius
		for outside-inside > radiusResolution {
			if middle := (inside + outside) / 2; passesAt(middle) {
				inside = middle
			} else {
				outside = middle
			}
		}
		ball.radius = inside
	}
	return ball
}

// inward reflects a direction off the faces on which the centre lies, and returns it.
func (b convexBall) inward(direction []float64) []float64 {
	for i, x := range b.centre {
		if math.Abs(x) == 1 {
			direction[i] = math.Copysign(direction[i], -x)
		}
	}
	return direction
}

// contains reports whether x is inside the ball. Points put on the surface are
// outside, whichever way they were rounded.
func (b convexBall) contains(x []float64) bool { return cube.Within(x, b.centre, b.radius*(1-1e-9)) }

// expel returns x if it is outside the ball, and else the nearest point of the
// surface. It returns false if there is no such point in the cube.
func (b convexBall) expel(x []float64) ([]float64, bool) {
	if !b.contains(x) {
		return x, true
	}
	offset := floats.SubTo(make([]float64, len(x)), x, b.centre)
	distance := linalg.Norm(offset)
	if distance == 0 {
		return x, false
	}
	surface := cube.Step(b.centre, b.radius/distance, offset)
	return surface, !b.contains(surface)
}
