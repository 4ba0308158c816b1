// Package blossomplus is BLOSSOM rebuilt so that its stop can be trusted: expected
// improvement under a learnt warp, descents into rival basins, a direct estimate of
// the regret, and a local search that reuses evaluations.
//
// docs/blossom-plus.md says what each part adds, and where the method fails.
package blossomplus

import (
	"github.com/blossombench/blossombench/internal/plus"
	"github.com/blossombench/blossombench/methods"
)

// Options configure BLOSSOM-plus. The zero value works.
type Options struct {
	// Target is the expected regret, in the objective's units, at which the local
	// search starts. Zero means 1e-2 of the standard deviation of the warped values.
	Target float64
	// Model is [methods.WarpedModel] if it is empty.
	Model methods.Model
}

// New returns BLOSSOM-plus.
func New(options Options) methods.Method {
	return plus.New(plus.Options{Target: options.Target, Model: options.Model})
}
