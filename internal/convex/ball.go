package convex

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bayes"
	"github.com/blossombench/blossombench/internal/cube"
)

// The authors' limits for the radius search.
const (
	resolution     = 1e-4
	greatestRadius = 1
)

// Ball is the convex region.
type Ball struct {
	Centre []float64
	Radius float64
}

// FindBall is Algorithm 2, the positive definite sphere radius (equations 8 and 9), about
// the minimiser of the posterior mean. It is zero if the model is not sure of convexity there.
func FindBall(m *bayes.Model) Ball {
	ball := Ball{Centre: m.Basins[0].X}
	test := newDefiniteTest(m, ball.Centre)
	if !test.passes(ball.Centre) {
		return ball
	}
	ball.Radius = greatestRadius
	for range 30 + 10*m.Dim() {
		direction := ball.Inward(cube.Direction(m.Rand, m.Dim()))
		passesAt := func(radius float64) bool { return test.passes(cube.Step(ball.Centre, radius, direction)) }
		if ball.Radius == 0 || passesAt(ball.Radius) {
			continue
		}
		inside, outside := 0.0, ball.Radius
		for outside-inside > resolution {
			if middle := (inside + outside) / 2; passesAt(middle) {
				inside = middle
			} else {
				outside = middle
			}
		}
		ball.Radius = inside
	}
	return ball
}

// Inward reflects a direction off the faces on which the centre lies, and returns it.
func (b Ball) Inward(direction []float64) []float64 {
	for i, x := range b.Centre {
		if math.Abs(x) == 1 {
			direction[i] = math.Copysign(direction[i], -x)
		}
	}
	return direction
}

// Contains reports whether x is inside the ball. Points put on the surface are
// outside, whichever way they were rounded.
func (b Ball) Contains(x []float64) bool { return cube.Within(x, b.Centre, b.Radius*(1-1e-9)) }

// Expel returns x if it is outside the ball, and else the nearest point of the
// surface. It returns false if there is no such point in the cube.
func (b Ball) Expel(x []float64) ([]float64, bool) {
	if !b.Contains(x) {
		return x, true
	}
	offset := floats.SubTo(make([]float64, len(x)), x, b.Centre)
	distance := floats.Norm(offset, 2)
	if distance == 0 {
		return x, false
	}
	surface := cube.Step(b.Centre, b.Radius/distance, offset)
	return surface, !b.Contains(surface)
}
