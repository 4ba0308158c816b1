package blossomplus

import (
	"github.com/blossombench/blossombench/methods/blossomplus/internal/quadratic"
	"github.com/blossombench/blossombench/methods/internal/asktell"
	"github.com/blossombench/blossombench/methods/internal/bayes"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// localSearch descends from the best point, on a quadratic model of the evaluations
// around it whose first Hessian is the basin's. scale is the surrogate's unit.
func localSearch(run *asktell.Run, basin surrogate.Basin, scale float64) string {
	values := make([]float64, len(run.Values))
	for i, y := range run.Values {
		values[i] = y / scale
	}
	if quadratic.Minimize(func(x []float64) float64 { return run.Record(x, "local") / scale }, run.Points, values, basin.Hessian) {
		return "the local search reached the rounding error"
	}
	return bayes.NoWayDown
}
