// Package blossomplus is BLOSSOM turned around: it descends first, lets a global GP choose
// the next basin, and stops when it expects little regret from any other.
//
//	search.go    the loop, and the rule that stops it
//	descent.go   a descent, and how it ends
//	step.go      a descent's step, on the local GP of internal/metricgp
//	noise.go     the test for noise, and the estimate of the true value
//	sample.go    the evaluations that the global GP sees
//	expected.go  the regret that the global GP expects
//	rivals.go    the regret of basins that no descent has entered
//	lattice.go   integer axes
//	predict.go   the global GP, for a picture
//
// docs/blossom-plus.md says what each part adds, and where the method fails.
package blossomplus

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/asktell"
	"github.com/blossombench/blossombench/methods/internal/bayes"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// Options configure BLOSSOM-plus. The zero value works.
type Options struct {
	// Target is the expected regret, in the objective's units, at which the run
	// stops. Zero means 0.015 of the standard deviation of the warped values.
	Target float64
	// Model is that of the global GP, and is [methods.WarpedModel] if it is empty.
	Model methods.Model
	// NoStop searches to the budget. A run that stops is a prefix of this one.
	NoStop bool
	// Without names a part to leave out, so that a study can measure what it adds. docs/blossom-plus.md lists them.
	Without string
}

// The parts that a study can leave out, to measure what each adds.
const (
	metric    = "metric"    // the local GP learns the shape of its metric
	quadratic = "quadratic" // the bowl in the local GP's kernel
	guidance  = "guidance"  // the global GP's choice of points, in place of random ones
	design    = "design"    // random points after the first descent
	thinning  = "thinning"  // the global GP sees only points that lie apart
	margin    = "margin"    // a wider posterior, and more caution in more dimensions
	rivals    = "rivals"    // the regret of other basins, and descents into them
)

// widening multiplies the posterior's standard deviation. A run stops just when its
// surrogate is most sure, so an exact posterior would promise too much. It was tuned on GP draws.
const widening = 1.35

// mostAxes limits the dimension, since a descent's model has about d²/2 neighbours.
const mostAxes = 40

// New returns BLOSSOM-plus.
func New(options Options) methods.Method {
	return asktell.Method{Check: options.check, Search: options.search}
}

func (v Options) settings() surrogate.Settings {
	settings := surrogate.Settings{Model: cmp.Or(v.Model, methods.WarpedModel), Thin: v.Without != thinning, Brisk: true}
	if v.Without != margin {
		settings.Widening = widening
	}
	return settings
}

func (v Options) check(task methods.Task) error {
	if axes := asktell.FreeAxes(task); axes > mostAxes {
		return fmt.Errorf("the box has %d free axes; the limit for BLOSSOM-plus is %d", axes, mostAxes)
	}
	if v.NoStop && v.Target != 0 {
		return errors.New("a target has no meaning for a run that never stops")
	}
	return cmp.Or(bayes.CheckThreshold("target", v.Target), v.settings().Validate())
}
