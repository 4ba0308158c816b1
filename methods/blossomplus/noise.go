package blossomplus

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/noisy"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// noiseState is what the replicates have shown.
type noiseState struct {
	// search takes over if the noise hides the bottom of the basin. It has taken so many steps.
	search *noisy.Search
	steps  int
	// exact is set if only the constraints are noisy.
	exact bool
	// seen is set by slighter noise, such as that of a solver's tolerance.
	seen bool
	// regret is how far under the recommendation some point may still lie.
	regret float64
}

// outputs are the objective, and then the constraints.
func outputs(p space.Point) []float64 { return append([]float64{p.F}, p.G...) }

// testForNoise evaluates a replicate of the leader's best point, and more if that differs.
func (s *search) testForNoise(a *attempt) {
	best, failure := a.Best(), a.TypicalFailure()
	offset := floats.SubTo(make([]float64, len(best.X)), failure.X, best.X)
	var places [][]float64
	for k := range replicates + 1 {
		places = append(places, s.space.Snap(cube.Step(best.X, float64(k+1)*replicateShare, offset)))
	}
	// A smooth output changes less than this from one replicate to another, even where it is level along the offset.
	smooth := a.Scales()
	for k, value := range outputs(best) {
		smooth[k] *= max(noisyShare*linalg.Norm(offset)*noisyShare, 1e-10)
		smooth[k] = max(smooth[k], 0x1p-48*math.Abs(value))
		if change := math.Abs(outputs(failure)[k] - value); change < math.Inf(1) {
			smooth[k] = max(smooth[k], noisyShare*change)
		}
	}
	s.evaluate(noisePhase, places[:1], func(first []space.Point) {
		for k, value := range outputs(first[0]) {
			if change := math.Abs(value - outputs(best)[k]); smooth[k] < change && change < math.Inf(1) {
				// Without the best value, which was lucky, and the first replicate, which had to differ from it.
				s.evaluate(noisePhase, places[1:], func(points []space.Point) { s.weighNoise(a, points, smooth) })
				return
			}
		}
		s.advance(a)
	})
}

// weighNoise hands the run to the noisy search if the noise matters. Otherwise that only ends the polish.
func (s *search) weighNoise(a *attempt, points []space.Point, smooth []float64) {
	points = slices.DeleteFunc(points, func(p space.Point) bool { return math.IsInf(p.F, 1) })
	if len(points) < 3 || a != s.leader {
		s.advance(a)
		return
	}
	scales, noise := a.Scales(), scatter(points)
	sds, share := make([]float64, len(noise)), 0.0 // the greatest noise that may matter, as a share of its scale
	for k, n := range noise {
		if n.SD > smooth[k]/2 && !onALine(points, k) {
			sds[k] = n.SD
		}
		// Residuals show the way down through the noise in their sum, unless they are themselves mostly noise.
		seenThrough := s.task.Residuals != 0 && n.SD < mostlyNoise*n.Value
		matters := !seenThrough && sds[k] > s.Tolerance/noisy.Confidence
		if k > 0 { // that of a constraint matters only if it could break it
			matters = sds[k] > 0 && n.Value+float64(2*noisy.Confidence*n.SD) > 0
		}
		if matters {
			share = max(share, sds[k]/scales[k])
		}
	}
	safe, estimates := s.safest(a.Best(), sds)
	margin := safe.F - a.Best().F // what it costs to keep clear of the noise in the constraints
	if share > noisyShare || margin > max(noisyShare*scales[0], s.Tolerance) {
		s.noise = noiseState{search: noisy.New(s.space, seed.Stream(s.task.Seed, "noise", 0), s.history, a.Best(), sds), exact: sds[0] == 0}
		return
	}
	s.noise.seen = true
	if a.Ending != "" && a.Best().Feasible() {
		// The best value is as far under the mean as another may be above it.
		floor := 2 * noisy.Confidence * max(sds[0], share*scales[0])
		if s.task.Residuals != 0 { // which show gains that their sum cannot
			floor /= 10
		}
		s.local.Tolerance = max(s.Tolerance, floor)
		s.status.Recommendation, s.status.ConstraintNoise = s.inBox(safe.X), estimates
		if sds[0] > 0 {
			s.status.Noise = noise[0]
			s.status.Noise.Value += margin
		}
	}
	s.advance(a)
}

// onALine reports whether an output changes by even steps from replicate to replicate, which is a slope and no noise.
// Beside points without a value, nothing else tells how steep a smooth output may be.
func onALine(points []space.Point, k int) bool {
	const evenness = 0.01
	change := func(i int) float64 { return outputs(points[i])[k] - outputs(points[i-1])[k] }
	for i := 2; i < len(points); i++ {
		if math.Abs(change(i)-change(1)) > evenness*math.Abs(change(1)) {
			return false
		}
	}
	return true
}

// safest is the lowest point at which each constraint held by more than its noise explains, and what is known of them there.
// Its F is +Inf if there is none. It is the best point itself if that is infeasible, or if no constraint is noisy.
func (s *search) safest(best space.Point, sds []float64) (safe space.Point, estimates []methods.Noise) {
	if !best.Feasible() || linalg.MaxNorm(sds[1:]) == 0 {
		return best, nil
	}
	safe.F = math.Inf(1)
	for _, p := range s.history {
		if p.G != nil && p.F < safe.F && slices.Max(linalg.AddScaledTo(slices.Clone(p.G), p.G, 2*noisy.Confidence, sds[1:])) <= 0 {
			safe = p
		}
	}
	for j, g := range safe.G {
		estimates = append(estimates, methods.Noise{SD: sds[1+j], Value: g, Error: sds[1+j]})
	}
	return safe, estimates
}

// scatter gives the mean and the noise of each output of some replicates.
func scatter(points []space.Point) (noise []methods.Noise) {
	count := float64(len(points))
	for k := range outputs(points[0]) {
		var values []float64
		mean := 0.0
		for _, p := range points {
			values = append(values, outputs(p)[k])
			mean += outputs(p)[k] / count
		}
		floats.AddConst(-mean, values)
		sd := linalg.Norm(values) / math.Sqrt(count-1)
		noise = append(noise, methods.Noise{SD: sd, Value: mean, Error: sd / math.Sqrt(count)})
	}
	return noise
}

// searchUnderNoise takes a round.
func (s *search) searchUnderNoise(free int) {
	n := s.noise.search
	advice := n.Advise(free)
	if s.noise.exact {
		advice.Noise = methods.Noise{}
	}
	s.status.Recommendation = s.inBox(advice.Best)
	s.status.Noise = advice.Noise
	s.status.ConstraintNoise = advice.Constraints
	s.status.Standing = "there is noise, so more evaluations would still improve the recommendation"
	s.noise.steps, s.noise.regret = s.noise.steps+free, advice.Regret
	if advice.Unsafe {
		s.status.Standing = "there is noise, and no point is yet known to keep every constraint"
		s.noise.regret = math.Inf(1)
	}
	var twins [][]float64
	for _, x := range advice.Next {
		twins = append(twins, s.twin(x))
	}
	s.evaluate(noisePhase, twins, func(points []space.Point) {
		for i, p := range points {
			if p.Overdue {
				continue
			}
			if p.G == nil { // that a twin is feasible would not show that its site is
				p.X = advice.Next[i]
			}
			n.Add(p)
		}
	})
}

// twin is all but the same point.
// Noise that is a function of the point, as that of a simulation with a fixed seed is, would only repeat at x itself.
func (s *search) twin(x []float64) []float64 {
	return s.space.Snap(cube.Step(x, replicateShare, cube.Direction(s.global.rng, len(x))))
}
