package sqp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
)

// halfSpace is the set of y with normal·y ≤ limit.
type halfSpace struct {
	normal []float64
	limit  float64
}

// project returns the nearest point to y that lies in every half-space, and their multipliers. It fails if they have no point in common.
// It is the dual method of Goldfarb and Idnani, "A numerically stable dual method for solving strictly convex quadratic programs", 1983.
func project(y []float64, spaces []halfSpace) (nearest, multipliers []float64, ok bool) {
	y, multipliers = slices.Clone(y), make([]float64, len(spaces))
	rounding := float64(1e-12 * linalg.Norm(y)) // or two copies of one plane would take turns for ever
	var active []int
	for range 4 * (len(spaces) + len(y)) {
		worst := furthestOutside(y, spaces, active, rounding+float64(1e-12*linalg.Norm(y)))
		if worst < 0 {
			return y, multipliers, true
		}
		for added := spaces[worst]; !slices.Contains(active, worst); {
			free, shares := decompose(added.normal, spaces, active)
			step, leaving := math.Inf(1), -1
			if squared := linalg.Dot(free, free); squared > 1e-20*linalg.Dot(added.normal, added.normal) { // otherwise it depends on the active normals
				step = (linalg.Dot(added.normal, y) - added.limit) / squared
			}
			for k, j := range active {
				if shares[k] > 0 && multipliers[j]/shares[k] < step {
					step, leaving = multipliers[j]/shares[k], k
				}
			}
			if !(step < math.Inf(1)) {
				return nil, nil, false
			}
			linalg.AddScaled(y, -step, free)
			for k, j := range active {
				multipliers[j] = max(0, multipliers[j]-float64(step*shares[k]))
			}
			multipliers[worst] += step
			if leaving < 0 {
				active = append(active, worst)
			} else {
				multipliers[active[leaving]] = 0
				active = slices.Delete(active, leaving, leaving+1)
			}
		}
	}
	return nil, nil, false
}

// furthestOutside returns the inactive half-space from which y is furthest, or -1 if it is within the tolerance of all.
func furthestOutside(y []float64, spaces []halfSpace, active []int, tolerance float64) int {
	worst, furthest := -1, tolerance
	for j, s := range spaces {
		if distance := (linalg.Dot(s.normal, y) - s.limit) / linalg.Norm(s.normal); distance > furthest && !slices.Contains(active, j) {
			worst, furthest = j, distance
		}
	}
	return worst
}

// decompose writes v as a sum of shares of the active normals, and a part that is orthogonal to them, by modified Gram-Schmidt.
func decompose(v []float64, spaces []halfSpace, active []int) (free, shares []float64) {
	var basis [][]float64
	orthogonalise := func(v []float64) (rest, along []float64) {
		rest = slices.Clone(v)
		for _, q := range basis {
			along = append(along, linalg.Dot(q, rest))
			linalg.AddScaled(rest, -along[len(along)-1], q)
		}
		return rest, along
	}
	columns := make([][]float64, len(active)) // of the triangular factor
	for k, j := range active {
		q, along := orthogonalise(spaces[j].normal)
		columns[k] = append(along, linalg.Norm(q))
		floats.Scale(1/columns[k][k], q)
		basis = append(basis, q)
	}
	free, shares = orthogonalise(v)
	for k, column := range slices.Backward(columns) {
		shares[k] /= column[k]
		linalg.AddScaled(shares[:k], -shares[k], column[:k])
	}
	return free, shares
}

// Step returns the minimiser of gradient·s + sᵀHs/2 at which x + s is in the cube and meets the constraints' linear models.
// It also returns their multipliers, and fails if there is no such point.
func Step(hessian linalg.Matrix, x, gradient []float64, constraints []Constraint) (next, multipliers []float64, ok bool) {
	var factor linalg.Cholesky
	if !factor.Factorize(hessian, 0) {
		return nil, nil, false
	}
	whitened := func(scale float64, v []float64) []float64 {
		white := floats.ScaleTo(make([]float64, len(v)), scale, v)
		factor.Whiten(linalg.ColumnOf(white))
		return white
	}
	var spaces []halfSpace
	for _, c := range constraints {
		spaces = append(spaces, halfSpace{whitened(1, c.Gradient), -c.Value})
	}
	for i := range x {
		axis := make([]float64, len(x))
		axis[i] = 1
		spaces = append(spaces, halfSpace{whitened(1, axis), 1 - x[i]}, halfSpace{whitened(-1, axis), 1 + x[i]})
	}
	next, multipliers, ok = project(whitened(-1, gradient), spaces)
	if !ok {
		return nil, nil, false
	}
	factor.BackSubstitute(next)
	for i := range next {
		switch bounds := multipliers[len(constraints)+2*i:]; { // rounding would leave it just beside a bound
		case bounds[0] > 0:
			next[i] = 1
		case bounds[1] > 0:
			next[i] = -1
		default:
			next[i] = max(-1, min(1, x[i]+next[i]))
		}
	}
	return next, multipliers[:len(constraints)], true
}
