package bfgs

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/linalg"
)

// stepSolver finds Newton steps along the axes that no bound holds.
type stepSolver struct {
	free       []int
	factor     linalg.Cholesky
	work, step []float64
}

func newStepSolver(scratch *linalg.Scratch, dim int) *stepSolver {
	return &stepSolver{make([]int, 0, dim), scratch.Cholesky(dim), scratch.Floats(dim), scratch.Floats(dim)}
}

// leaves reports whether a move from coordinate x in the given direction leaves the cube at once.
func leaves(x, direction float64) bool { return x >= 1 && direction > 0 || x <= -1 && direction < 0 }

func (s *stepSolver) findFreeAxes(x, gradient []float64) {
	s.free = s.free[:0]
	for i := range x {
		if !leaves(x[i], -gradient[i]) {
			s.free = append(s.free, i)
		}
	}
}

// whiten returns the gradient in the coordinates where the free part of hessian is the identity.
func (s *stepSolver) whiten(hessian linalg.Matrix, gradient []float64) ([]float64, bool) {
	if !s.factor.FactorizePart(hessian, s.free) {
		return nil, false
	}
	white := s.work[:len(s.free)]
	for k, i := range s.free {
		white[k] = gradient[i]
	}
	s.factor.Whiten(linalg.ColumnOf(white))
	return white, true
}

func (s *stepSolver) rescaledNorm(hessian linalg.Matrix, x, gradient []float64) float64 {
	s.findFreeAxes(x, gradient)
	white, ok := s.whiten(hessian, gradient)
	if !ok {
		return math.Inf(1)
	}
	return math.Sqrt(linalg.Dot(white, white))
}

// direction returns the Newton step, holding each axis that it would take out of the cube.
func (s *stepSolver) direction(hessian linalg.Matrix, x, gradient []float64) ([]float64, bool) {
	s.findFreeAxes(x, gradient)
	for {
		solution, ok := s.whiten(hessian, gradient)
		if !ok {
			return nil, false
		}
		s.factor.BackSubstitute(solution)
		clear(s.step)
		for k, i := range s.free {
			s.step[i] = -solution[k]
		}
		blocked := slices.IndexFunc(s.free, func(i int) bool { return leaves(x[i], s.step[i]) })
		if blocked < 0 {
			return s.step, true
		}
		s.free = slices.Delete(s.free, blocked, blocked+1)
	}
}
