// Package sensitivity measures the Jacobian of some residuals at their best fit, and says what it determines.
package sensitivity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// The sizes of the steps. A step is judged by the length of the change that it makes in the residuals.
const (
	// errorShare of a standard error is well inside the region in which a fit is linear.
	errorShare = 0.01
	// minStep along the steepest direction keeps the change above rounding, where the data fit exactly.
	minStep = 1e-6
	// maxStep is for a direction that changes little. Under noise it is maxNoisyStep.
	maxStep, maxNoisyStep = 3e-3, 0.1
	// A change of noiseFactor times the noise gives the slope to about 1%.
	noiseFactor = 100
	// A step may be wrong by stepSlack either way. If it is further off, the Jacobian is measured again, in up to maxRounds.
	stepSlack, maxRounds = 10, 4
	// If even the longest step makes a change of under clearFactor times the noise, each place
	// is evaluated four times as often, up to maxRepeats.
	clearFactor, maxRepeats = 5, 16
)

// Stencil has central differences along the eigenvectors of JᵀJ. Along the axes, those of an ill-conditioned fit would all but cancel.
type Stencil struct {
	best space.Point
	// axes are the continuous coordinates, and each row of steps has one step in them.
	axes   []int
	steps  linalg.Matrix
	centre []float64
	// noise is the length of that in the residuals, as far as the rounds so far have shown it.
	noise           float64
	rounds, repeats int
}

// Around takes an estimate of JᵀJ on all the coordinates, which may be poor.
func Around(best space.Point, axes []int, gram linalg.Matrix) Stencil {
	part := linalg.NewMatrix(len(axes), len(axes))
	for i, row := range axes {
		for j, column := range axes {
			part.Set(i, j, gram.At(row, column))
		}
	}
	return Stencil{best: best, axes: axes, repeats: 1}.along(part)
}

// wanted is the change that a step should make, and the longest step.
func (s Stencil) wanted(steepest float64) (change, longest float64) {
	sd := math.Sqrt(s.best.F / float64(max(len(s.best.R)-len(s.axes), 1)))
	change = max(errorShare*sd, minStep*steepest)
	if noiseFactor*s.noise > change {
		return noiseFactor * s.noise, maxNoisyStep
	}
	return change, maxStep
}

// along lays out the steps, about a centre that is moved from the best point just far enough to keep them in the cube.
func (s Stencil) along(gram linalg.Matrix) Stencil {
	slopes, directions := principal(gram)
	change, longest := s.wanted(linalg.MaxNorm(slopes))
	for k, slope := range slopes {
		length := longest
		if slope*longest > change {
			length = change / slope
		}
		floats.Scale(length, directions.Row(k))
	}
	s.steps, s.centre = directions, slices.Clone(s.best.X)
	for j, i := range s.axes {
		s.centre[i] = max(s.reach(j)-1, min(s.centre[i], 1-s.reach(j)))
	}
	return s
}

// principal returns the singular values of a matrix A, and its right singular vectors as rows, given AᵀA.
func principal(gram linalg.Matrix) (values []float64, vectors linalg.Matrix) {
	values, vectors, ok := linalg.SymmetricEigen(gram)
	if !ok { // it has overflowed, and says nothing
		values, vectors = make([]float64, gram.Rows), linalg.NewMatrix(gram.Rows, gram.Rows)
		vectors.AddIdentity(1)
	}
	for k, value := range values {
		values[k] = math.Sqrt(max(value, 0)) // rounding can leave it below 0
	}
	return values, vectors
}

func (s Stencil) reach(j int) float64 {
	return linalg.MaxNorm(s.steps.Column(make([]float64, s.steps.Rows), j))
}

// Covers reports whether a point is so near that the Jacobian there would be the same.
func (s Stencil) Covers(x []float64) bool {
	for i := range x {
		j := slices.Index(s.axes, i)
		if j < 0 && x[i] != s.centre[i] || j >= 0 && math.Abs(x[i]-s.centre[i]) > 2*s.reach(j) {
			return false
		}
	}
	return true
}

// Places are a pair for each step, and then the centre, unless that is the best point and there are no repeats. Each repeat has them all.
func (s Stencil) Places() (places [][]float64) {
	for k := range s.steps.Rows {
		places = append(places, s.moved(1, s.steps.Row(k)), s.moved(-1, s.steps.Row(k)))
	}
	if !slices.Equal(s.centre, s.best.X) || s.Repeated() {
		places = append(places, s.centre)
	}
	return slices.Repeat(places, s.repeats)
}

// Repeated reports whether it averages over noise.
func (s Stencil) Repeated() bool { return s.repeats > 1 }

// averaged has the mean residuals at each place, or nil where one of its repeats had none.
func (s Stencil) averaged(points []space.Point) [][]float64 {
	means := make([][]float64, len(points)/s.repeats)
	for i := range means {
		for j := i; j < len(points); j += len(means) {
			if points[j].R == nil {
				means[i] = nil
				break
			}
			if j == i {
				means[i] = make([]float64, len(points[j].R))
			}
			linalg.AddScaled(means[i], 1/float64(s.repeats), points[j].R)
		}
	}
	return means
}

func (s Stencil) moved(length float64, step []float64) []float64 {
	direction := make([]float64, len(s.centre))
	for j, i := range s.axes {
		direction[i] = step[j]
	}
	return cube.Step(s.centre, length, direction)
}

// Measure takes the evaluations at the places. It returns the Jacobian, or else a better stencil, or neither if too many had no value.
func (s Stencil) Measure(points []space.Point) (*Jacobian, *Stencil) {
	centre, residuals := s.best.R, s.averaged(points)
	if len(residuals)%2 == 1 {
		centre = residuals[len(residuals)-1]
	}
	changes, ok := s.differences(residuals, centre)
	if !ok {
		return nil, nil
	}
	gram := s.gramOf(changes)
	slopes, _ := principal(gram)
	change, longest := s.wanted(linalg.MaxNorm(slopes))
	jacobian := s.factorised(changes, centre, change)
	s.rounds++
	for _, d := range jacobian.directions {
		tooShort := d.change < max(change/stepSlack, noiseFactor*s.noise/2) && linalg.Norm(d.step) < longest/stepSlack
		if (tooShort || d.change > stepSlack*change) && s.rounds < maxRounds {
			return nil, new(s.along(gram))
		}
	}
	faint := func(d direction) bool { return d.change < clearFactor*s.noise }
	if longest == maxNoisyStep && s.repeats < maxRepeats && slices.ContainsFunc(jacobian.directions, faint) {
		s.repeats, s.noise, s.rounds = 4*s.repeats, s.noise/2, maxRounds
		return nil, &s
	}
	return jacobian, nil
}

// differences has the change that each step makes, from one side if the other has no value.
// It bounds the noise too, by the least second difference. Curvature can only add to that.
func (s *Stencil) differences(residuals [][]float64, centre []float64) (changes [][]float64, ok bool) {
	for k := range s.steps.Rows {
		above, below, change := residuals[2*k], residuals[2*k+1], make([]float64, len(centre))
		switch {
		case centre == nil, above == nil && below == nil:
			return nil, false
		case below == nil:
			floats.SubTo(change, above, centre)
		case above == nil:
			floats.SubTo(change, centre, below)
		default:
			floats.Scale(0.5, floats.AddTo(change, above, below))
			if second := linalg.Distance(change, centre); second > 0 && (s.noise == 0 || second < s.noise) {
				s.noise = second
			}
			floats.Scale(0.5, floats.SubTo(change, above, below))
		}
		changes = append(changes, change)
	}
	return changes, true
}

// gramOf is JᵀJ. The steps are orthogonal, so J is the sum of each change times its step, over that step's squared length.
func (s Stencil) gramOf(changes [][]float64) linalg.Matrix {
	gram := linalg.NewMatrix(len(s.axes), len(s.axes))
	for k := range changes {
		for l := range changes {
			a, b := s.steps.Row(k), s.steps.Row(l)
			weight := linalg.Dot(changes[k], changes[l]) / linalg.Dot(a, a) / linalg.Dot(b, b)
			for i := range a {
				linalg.AddScaled(gram.Row(i), weight*a[i], b)
			}
		}
	}
	return gram
}
