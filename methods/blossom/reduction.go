package blossom

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

const reductionPhase = "grr"

// reduceRegret is Global Regret Reduction (equation 2): it returns the point outside
// the ball with the greatest expected improvement on E(y_i).
func reduceRegret(s *surrogate.Surrogate, ball convexBall, localMean float64) []float64 {
	var candidates [][]float64
	for _, x := range acquisition.Candidates(s) {
		if x, ok := ball.expel(x); ok {
			candidates = append(candidates, x)
		}
	}
	if len(candidates) == 0 { // the ball covers the cube
		x, _ := acquisition.MostUncertain(s)
		return x
	}
	x, _ := acquisition.Maximize(s, outsideBall{acquisition.LogEI(s, localMean), ball}, candidates)
	x, _ = ball.expel(x)
	return x
}

// outsideBall gives a point inside the ball the value of the nearest point of
// its surface, so that a climb slides along the surface instead of stalling.
type outsideBall struct {
	acquisition.Function
	ball convexBall
}

func (a outsideBall) ValuesAndGradients(points [][]float64) []bfgs.ValueAndGradient {
	surface, outside := make([][]float64, len(points)), make([]bool, len(points))
	for j, x := range points {
		surface[j], outside[j] = a.ball.expel(x)
		if !outside[j] {
			surface[j] = x
		}
	}
	slopes := a.Function.ValuesAndGradients(surface)
	for j, x := range points {
		if outside[j] {
			a.slide(slopes[j].Gradient, x)
		} else {
			slopes[j] = bfgs.ValueAndGradient{Value: math.Inf(-1)}
		}
	}
	return slopes
}

// slide turns the gradient at the surface into the gradient at x.
func (a outsideBall) slide(gradient, x []float64) {
	offset := floats.SubTo(make([]float64, len(x)), x, a.ball.centre)
	distance, outward := linalg.Norm(offset), linalg.Dot(gradient, offset)
	// On the surface itself only an inward pull has to be removed.
	if a.ball.contains(x) || outward < 0 && distance < a.ball.radius*(1+1e-9) {
		linalg.AddScaled(gradient, -outward/(distance*distance), offset)
		floats.Scale(a.ball.radius/distance, gradient)
	}
}
