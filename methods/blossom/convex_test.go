package blossom

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/methods/internal/gptest"
)

// A Gaussian well of width w is convex exactly within w of its centre.
func TestTheRadiusApproachesAKnownOneFromBelow(t *testing.T) {
	const width = 0.45
	well := func(x []float64) float64 { return -4 * math.Exp(-floats.Dot(x, x)/(2*width*width)) }
	for _, c := range []struct {
		dim, side int
		least     float64
	}{{1, 21, 0.75}, {1, 201, 0.93}, {2, 21, 0.75}} {
		ball := findBall(gptest.Process{Lengthscale: 1.5, Points: gptest.Grid(c.dim, c.side), F: well}.Surrogate(1))
		t.Logf("%+v: %.3f of the true radius", c, ball.radius/width)
		if !(ball.radius > c.least*width && ball.radius < width && floats.Norm(ball.centre, 2) < 1e-4) {
			t.Errorf("%+v: the ball is %+v", c, ball)
		}
	}
}

func TestThereIsNoBallWithoutEvidence(t *testing.T) {
	bowl := func(x []float64) float64 { return floats.Dot(x, x) - 1 }
	for name, process := range map[string]gptest.Process{
		"sparse data":         {Lengthscale: 0.4, Points: gptest.Grid(2, 3), F: bowl},
		"an unvisited corner": {Lengthscale: 0.4, Points: [][]float64{{0, 0}, {0.3, 0.1}, {-0.2, 0.3}}, F: func([]float64) float64 { return 1 }},
	} {
		if ball := findBall(process.Surrogate(1)); ball.radius != 0 {
			t.Errorf("%s: the ball is %+v", name, ball)
		}
	}
}

func TestABoundaryAxisNeedNotBeConvex(t *testing.T) {
	saddle := func(x []float64) float64 { return 3*x[0] - x[0]*x[0]/2 + 2*x[1]*x[1] }
	ball := findBall(gptest.Process{Lengthscale: 2, Points: gptest.Grid(2, 13), F: saddle}.Surrogate(1))
	if ball.centre[0] != -1 || ball.radius < 0.5 {
		t.Errorf("the ball is %+v", ball)
	}
}
