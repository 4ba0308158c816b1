package ground

import (
	"cmp"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// OverlapNote goes with the numbers of a study that Pooled has changed.
const OverlapNote = "Some problems are one function on instances that overlap. Measures across problems take those as one, " +
	"under the name of the first, and count each instance once."

// Pooled joins the problems that meet the same instances of a function, since each repetition takes the next instance.
// The first of them gets a repetition for each instance, and the rest leave the study. It returns false if none overlap.
func Pooled(s study.Study, runs []trace.Run, traits map[string]study.Traits) (study.Study, []trace.Run, bool) {
	first := func(problem string) int { return traits[problem].FirstInstance }
	hosts := map[string]string{} // of each problem that leaves
	type stretch struct {
		host string
		end  int
	}
	latest, reps := map[string]stretch{}, s.Reps
	for _, problem := range slices.SortedStableFunc(slices.Values(s.Problems), func(a, b string) int { return first(a) - first(b) }) {
		function := spec.Of(problem).Without("instance").String()
		host := problem
		if first(problem) > 0 && first(problem) < latest[function].end {
			host = latest[function].host
			hosts[problem] = host
			reps = max(reps, first(problem)-first(host)+s.Reps)
		}
		latest[function] = stretch{host, first(problem) + s.Reps}
	}
	if len(hosts) == 0 {
		return s, runs, false
	}

	pooled := slices.Clone(runs)
	slices.SortStableFunc(pooled, func(a, b trace.Run) int { return first(a.Problem) - first(b.Problem) })
	for i, run := range pooled {
		host := cmp.Or(hosts[run.Problem], run.Problem)
		pooled[i].Problem, pooled[i].Rep = host, run.Rep+first(run.Problem)-first(host)
	}
	slices.SortStableFunc(pooled, func(a, b trace.Run) int { return a.Compare(b.Key) })
	s.Problems = slices.DeleteFunc(slices.Clone(s.Problems), func(problem string) bool { return hosts[problem] != "" })
	s.Reps = reps
	return s, slices.CompactFunc(pooled, func(a, b trace.Run) bool { return a.Key == b.Key }), true
}
