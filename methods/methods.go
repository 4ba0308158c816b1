// Package methods is the contract between an optimiser and whoever evaluates
// the objective. The optimisers themselves are in its subpackages.
//
// Call [Minimize] on a plain function, or [Drive] with an [Evaluator] for constraints and several workers.
// To write a method, implement [Search], and start it in a [SearchFunc].
//
// To own the loop, use [Method.Start] or [StartRounds]. Methods of those two older contracts run everywhere too.
package methods

// Method is an optimisation algorithm with its options. It holds no state, and
// may start any number of runs at once.
type Method interface {
	// Start begins a run, or says what is wrong with the task or the options.
	Start(task Task) (Optimizer, error)
}

// Optimizer is one run of a method, for use by one goroutine at a time. If it is
// also an [io.Closer], [Drive] closes it.
type Optimizer interface {
	// Ask returns the next point, which is inside the box, or false once the run
	// has stopped. It returns the same point until Tell is called.
	Ask() (x []float64, ok bool)
	// Tell gives the value at the point last asked for. NaN or an infinity
	// counts as a step, and is never the best value.
	Tell(y float64)
	// Status describes the run after the last Tell.
	Status() Status
}

// Stop is the reason why a run ended.
type Stop string

// The reasons for stopping.
const (
	Running   Stop = ""          // the run has not ended
	Converged Stop = "converged" // the method's own rule
	Budget    Stop = "budget"    // the budget is spent
	Failed    Stop = "failed"    // an error, a panic or a cancellation
)

// Status is the state of a run.
type Status struct {
	// Recommendation is the method's best guess at the minimiser. A Bayesian
	// method may recommend a point that it has not evaluated. [Drive] takes nil
	// to mean the best point seen.
	Recommendation []float64
	Stop           Stop
	// Detail says in words which rule ended a converged run, or why one failed.
	Detail string
	// Phase names the part of the method that chose the last point.
	Phase string
	// Diagnostics are the method's own figures for this step, by name.
	Diagnostics map[string]float64
	// Noise is zero unless the method has found the objective noisy.
	Noise Noise
	// ExpectedRegret is 0 unless the method estimates what stopping now would cost, in the objective's units.
	ExpectedRegret float64
	// Standing says in words how far the method has come, for a run that ends on its budget. It may be empty.
	Standing string
	// ConstraintNoise is nil unless the method has found a constraint noisy. It then has an entry for each, at the recommendation.
	ConstraintNoise []Noise
	// Fit is nil unless the task has residuals, and the method has measured how well they determine its answer. Do not change it.
	Fit *Fit
}

// Fit says what the residuals determine. It takes their errors to be independent and of one size,
// which it estimates, and the model to be linear within the parameters' errors. It ignores bounds and constraints.
type Fit struct {
	_ struct{}

	// SD is the estimated standard deviation of a residual. It is NaN if there are no DegreesOfFreedom.
	SD               float64
	DegreesOfFreedom int
	// StandardErrors are in each axis's own units. One is NaN if its axis is fixed or discrete, and +Inf
	// if other axes can make up for any change in it. Its Correlations are then NaN.
	StandardErrors []float64
	Correlations   [][]float64
	// Unidentified lists the axes whose errors are infinite, or wider than the axis.
	Unidentified []int
	// Patterned is set if neighbouring residuals are more alike than chance explains. The errors are then too small, or the fit is wrong.
	Patterned bool
	// Minima are the others that were found to fit nearly as well, the lowest first.
	Minima []Evaluation
}

// Noise is what a method makes of a noisy objective.
type Noise struct {
	// SD is the standard deviation of a value.
	SD float64
	// Value estimates the objective without noise at the recommendation, and Error is its standard error.
	Value, Error float64
}
