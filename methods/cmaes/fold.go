package cmaes

import "math"

// margin is the part of each axis that fold bends. It is a heuristic.
const margin = 0.1

// fold maps all of space smoothly onto the cube. It is the identity away from
// the faces, a parabola near them, and mirrors itself beyond. A minimum on a face
// becomes an ordinary smooth one, with no penalty whose size would have to suit
// the objective.
func fold(x []float64) []float64 {
	const turn = 1 + margin
	folded := make([]float64, len(x))
	for i, u := range x {
		u = math.Remainder(u, 4*turn)
		size := min(math.Abs(u), 2*turn-math.Abs(u))
		if size > 1-margin {
			size = 1 - (turn-size)*(turn-size)/(4*margin)
		}
		folded[i] = math.Copysign(size, u)
	}
	return folded
}
