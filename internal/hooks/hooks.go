// Package hooks is what the harness may ask of the project's own methods, beyond the public contract.
package hooks

import (
	"sync"

	"github.com/blossombench/blossombench/methods"
)

// ExpectedRegret names the diagnostic of a method that estimates what stopping would cost.
const ExpectedRegret = "global_regret"

// NoiseSD and TrueValue name the diagnostics of a method that has found the objective noisy: the standard
// deviation of the noise, and an estimate of the value without it at the bottom of its lowest basin.
const (
	NoiseSD   = "noise_sd"
	TrueValue = "true_value"
)

// Validator can refuse a task without starting on it.
type Validator interface {
	Validate(task methods.Task) error
}

// Sharer is a method whose runs with a loose threshold are prefixes of those with a strict one.
type Sharer interface {
	// PrefixKey is equal for methods that differ only in when they stop.
	PrefixKey() string
	// Sharing returns the method, computing once the steps that runs with this cache have in common. It changes no result.
	Sharing(cache *sync.Map) methods.Method
}

// Ablator can leave out one of its parts, so that a study can measure what the part adds.
type Ablator interface {
	Without(part string) methods.Method
}

// Discrete can keep to the whole numbers on some axes.
type Discrete interface {
	// WithIntegers takes a flag for each axis of the task. The bounds of a flagged axis are whole numbers.
	WithIntegers(integers []bool) methods.Method
}

// Predictor can say what it believes after a task's known evaluations, whose values are finite.
type Predictor interface {
	// Predict gives the posterior's mean and standard deviation at each point, in the objective's units.
	Predict(task methods.Task, points [][]float64) (means, sds []float64)
}

// Illustrator can show its beliefs at the turning points of a run on one axis.
type Illustrator interface {
	// Illustrating returns the method, passing each snapshot to keep. It changes no result.
	Illustrating(keep func(Snapshot)) methods.Method
}

// GridPoints span the axis evenly in a snapshot.
const GridPoints = 801

// Snapshot is one step of BLOSSOM, with the axis mapped to [-1, 1]. Its curves need only a picture's precision.
type Snapshot struct {
	Evaluations int `json:"evaluations"`
	// Mean and SD are the posterior's, in the objective's units. The mean is less the first value.
	Mean []float32 `json:"mean"`
	SD   []float32 `json:"sd"`
	// Acquisition has a greatest value of 1.
	Acquisition []float32 `json:"acquisition"`
	// Centre and Radius are those of the convex ball.
	Centre float64 `json:"centre"`
	Radius float64 `json:"radius"`
	Regret float64 `json:"regret"`
	// Final is set if the local search starts here.
	Final bool `json:"final"`
}
