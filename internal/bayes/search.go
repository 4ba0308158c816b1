package bayes

import (
	"github.com/blossombench/blossombench/internal/asktell"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/parallel"
	"github.com/blossombench/blossombench/internal/seed"
)

// designSize is the number of random points before the first model.
const designSize = 10

// Proposal is a policy's choice at one step.
type Proposal struct {
	Next  []float64
	Phase string
	// Figures are diagnostics and stopping statistics, by name.
	Figures map[string]float64
}

// Policy chooses points. It knows nothing of stopping thresholds, which is why a
// run with a loose threshold is a prefix of the run with a strict one.
type Policy struct {
	Name    string
	Propose func(*Model) Proposal
	// RecommendsBest recommends the best point seen, not the minimiser of the posterior mean.
	RecommendsBest bool
	// Design asks for more random points than the usual 10.
	Design int
}

// Advice is a proposal, with what a method needs in order to stop instead.
type Advice struct {
	Proposal
	Lowest Basin
	// Doubtful is set if the objective may have no value at the bottom of that basin.
	Doubtful bool
	// Scale and Spread are those of the step's [Outputs].
	Scale, Spread float64
}

// Search evaluates the initial design, then follows the policy until stop
// accepts a step's advice, which it returns. A second call goes on from all that the run has recorded.
func Search(run *asktell.Run, settings Settings, policy Policy, stop func(Advice) bool) Advice {
	fresh, design := len(run.Points) == 0, seed.Design(run.Seed)
	for i := range max(designSize, policy.Design) {
		// Skipping as many as are known keeps a run that is continued with its own seed from repeating them.
		if x := cube.Uniform(design, run.Dim); i >= len(run.Points) {
			run.Record(x, "random")
		}
	}
	first := len(run.Points)

	newCourse := func() *course {
		return &course{policy: policy, first: first, fitter: Fitter{Settings: settings, Seed: run.Seed, Threads: parallel.Threads(run.Threads)}}
	}
	followed := newCourse()
	if run.Cache != nil && fresh {
		shared, _ := run.Cache.LoadOrStore(courseKey{policy.Name, settings, run.Seed, run.Dim, first}, followed)
		followed = shared.(*course)
	}
	for {
		advice, ok := followed.advise(run.Points, run.Values)
		if !ok { // the runs that share the course saw different values
			followed = newCourse()
			continue
		}
		if !advice.Doubtful && !policy.RecommendsBest {
			run.Recommend(advice.Lowest.X)
		}
		for name, value := range advice.Figures {
			run.Report(name, value)
		}
		if stop(advice) {
			return advice
		}
		run.Record(advice.Next, advice.Phase)
	}
}
