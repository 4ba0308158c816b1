// Package blossomplus is BLOSSOM turned around: it descends first, then descends again from wherever another
// basin seems likeliest, and stops when the descents keep finding the same few.
//
//	search.go         the loop, which says what each free worker does next
//	trials.go         the queue between that loop and the caller
//	attempt.go        how the lowest descent is taken to its end
//	race.go           how far any other is followed
//	stop.go           the stopping rule
//	internal/descent  a descent, on the local GP of internal/metricgp; under constraints internal/sqp finds its steps
//	global.go         the sample of the box, and its GP; expected.go has the regret which that expects
//	constraints.go    how points with constraints are compared across the box
//	fit.go            what residuals determine; internal/sensitivity measures their Jacobian
//	front.go          several objectives; internal/front is the search for their front
//	noise.go          the test for noise; internal/noisy is the search under it
//	internal/space    integers and categories
//	predict.go        a GP of the box, for a picture
//
// docs/blossom-plus.md gives the method in full, and says where it fails.
package blossomplus

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/asktell"
	"github.com/blossombench/blossombench/methods/internal/bayes"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// Options configure BLOSSOM-plus. The zero value works.
type Options struct {
	// Target, if positive, stops the run only when the global GP expects no more regret than this, in the objective's units.
	// Zero stops it when more descents are unlikely to find a lower basin.
	Target float64
	// Model is that of the global GP, and is [methods.WarpedModel] if it is empty.
	Model methods.Model
	// NoStop searches to the budget. A run that stops is a prefix of this one.
	NoStop bool
	// Without names a part to leave out, so that a study can measure what it adds. "bench list" gives the names.
	Without string
	// Tolerance is a gain, in the objective's units, that is worth no evaluation, in a descent or after it.
	Tolerance float64
	// Patience, if positive, replaces the stopping rule by a plain one, as a baseline: no gain for so many steps for each axis.
	Patience int
	// Local stops at the end of the first descent.
	Local bool
	// Starts is the least number of descents before the run may stop.
	Starts int
}

// The parts that a study can leave out, to measure what each adds. Any other name leaves out nothing.
const (
	metric    = "metric"    // the local GP learns the shape of its metric
	quadratic = "quadratic" // the bowl in the local GP's kernel
	residuals = "residuals" // the model of them, in place of one of their sum of squares
	guidance  = "guidance"  // the global GP's choice of points, in place of random ones
)

// maxAxes limits the dimension, since a descent learns a metric of d²/2 entries.
const maxAxes = 40

// largestBatch limits a round, since the model takes in each of its points before it chooses the next.
const largestBatch = 1024

// New returns BLOSSOM-plus.
func New(options Options) methods.Method {
	return asktell.Checked(options.check, options.start)
}

func (v Options) settings() surrogate.Settings {
	return surrogate.Settings{Model: cmp.Or(v.Model, methods.WarpedModel), FewerSamples: true, Widening: widening}
}

func (v Options) check(task methods.Task) error {
	cube := asktell.CubeOf(task)
	if axes := len(cube.Free); axes > maxAxes {
		return fmt.Errorf("the box has %d free axes; the limit for BLOSSOM-plus is %d", axes, maxAxes)
	} else if dim := space.New(cube).Dim(); dim > maxAxes {
		return fmt.Errorf("with an axis for each category, the box has %d; the limit for BLOSSOM-plus is %d", dim, maxAxes)
	}
	switch {
	case task.Batch > largestBatch:
		return fmt.Errorf("the batch is %d; the limit for BLOSSOM-plus is %d", task.Batch, largestBatch)
	case task.Objectives > 1 && (v.Target != 0 || v.Tolerance != 0 || v.Patience != 0 || v.Local || v.Starts != 0 || task.Residuals != 0):
		return errors.New("with several objectives it stops by their hypervolume, or never, so it takes no target, tolerance, patience, " +
			"starts, local stop or residuals")
	case v.NoStop && v.Target != 0:
		return errors.New("a target has no meaning for a run that never stops")
	case v.Target != 0 && task.Constraints > 0:
		return errors.New("under constraints there is no estimate of regret, so a target cannot be met; give a tolerance instead")
	case v.Patience < 0:
		return fmt.Errorf("the patience is %d, and must not be negative", v.Patience)
	case v.Patience > 0 && (v.NoStop || v.Target != 0):
		return errors.New("patience is a stopping rule of its own, so it goes neither with a target nor with never stopping")
	case v.Local && (v.NoStop || v.Target != 0 || v.Patience > 0):
		return errors.New("stopping after the first descent goes neither with a target, nor with patience, nor with never stopping")
	case v.Starts < 0:
		return fmt.Errorf("the number of starts is %d, and must not be negative", v.Starts)
	case v.Starts > 0 && (v.Local || v.NoStop || v.Patience > 0):
		return errors.New("a number of starts has a meaning only for the default stopping rule, or with a target")
	}
	return cmp.Or(bayes.CheckThreshold("target", v.Target), bayes.CheckThreshold("tolerance", v.Tolerance), v.settings().Validate())
}
