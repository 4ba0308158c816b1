package methods

// Model chooses how a Bayesian method treats the values that it sees.
type Model string

// The models. An empty Model means [StandardModel], except to BLOSSOM-plus.
const (
	// StandardModel standardises the values, so that shifting or scaling the
	// objective does not change the search.
	StandardModel Model = "standard"
	// PaperModel only centres the values, as BLOSSOM's authors did. Its prior
	// expects them to vary by about 1.
	PaperModel Model = "paper"
	// WarpedModel also learns a logarithmic warp of the values, which suits an
	// objective with steep walls, or with narrow wells in a plain.
	WarpedModel Model = "warped"
)

// Counts chooses how many samples a Bayesian method takes at each step.
type Counts string

// The sample counts. An empty Counts means [LeanCounts].
const (
	LeanCounts  Counts = "lean"   // fewer samples, placed where they matter
	ChainCounts Counts = "chains" // the authors' number of samples of the hyperparameters, and otherwise lean
	PaperCounts Counts = "paper"  // as many as BLOSSOM's authors took; far slower
)

// Rule is a stopping rule for EI and PES. It stops a run when its statistic is
// at or below a tolerance.
type Rule string

// The rules. An empty Rule means [NoRule].
const (
	// NoRule runs to the budget.
	NoRule Rule = "none"
	// PIRule watches the probability that the next point improves on the best
	// value (Lorenz et al. 2015). Its default tolerance is 1e-10.
	PIRule Rule = "pi"
	// DistanceRule watches the distance from the last point to the next, with the
	// box mapped to [-1, 1]^d (Lorenz et al. 2015). Its default tolerance is 1e-3.
	DistanceRule Rule = "distance"
	// GainRule watches the greatest value of PES, in nats, and is for PES only.
	// Its default tolerance is 1e-2.
	GainRule Rule = "gain"

	// The rest are in the objective's units. Their default tolerance is 1e-4 of the
	// standard deviation of the values seen.

	// EIRule watches the greatest expected improvement (Xie et al. 2025).
	EIRule Rule = "ei"
	// GapRule watches how far the lowest confidence bound is below the best value (Makarova et al. 2022).
	GapRule Rule = "gap"
	// PRBRule watches a bound on the regret that holds with probability 0.95 (Wilson 2024).
	PRBRule Rule = "prb"
	// EMMRRule watches how much the last step changed the expected regret (Ishibashi et al. 2023).
	EMMRRule Rule = "emmr"
)
