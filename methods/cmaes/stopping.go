package cmaes

import (
	"cmp"
	"math"
	"slices"
)

// stoppingTests are those of the tutorial's appendix B.3, under its names.
type stoppingTests struct {
	firstStepSize, tolFun float64
	firstSpan             float64   // of the first generation whose values are finite and differ
	bests, medians        []float64 // of each generation
}

// check records a ranked generation, and returns the name of a test that fires, if any.
func (t *stoppingTests) check(d *distribution, ranked []offspring) string {
	t.bests = append(t.bests, ranked[0].value)
	t.medians = append(t.medians, ranked[len(ranked)/2].value)
	if span := ranked[len(ranked)-1].value - ranked[0].value; t.firstSpan == 0 && span <= math.MaxFloat64 {
		t.firstSpan = span
	}
	dim := len(d.mean)
	horizon := (30*dim + len(ranked) - 1) / len(ranked)
	if len(t.bests) >= 10+horizon {
		recent := t.bests[len(t.bests)-10-horizon:]
		lowest, highest := slices.Min(recent), slices.Max(recent)
		if lowest == highest {
			return "EqualFunValues"
		}
		if max(highest, ranked[len(ranked)-1].value)-lowest < cmp.Or(t.tolFun, max(1e-14*math.Abs(lowest), 1e-20*t.firstSpan)) {
			return "TolFun"
		}
	}
	if t.stagnant(120 + horizon) {
		return "Stagnation"
	}
	return t.degenerate(d)
}

// stagnant compares the oldest and the newest 30% of the last fifth of the run.
func (t *stoppingTests) stagnant(minSpan int) bool {
	span := min(max(len(t.bests)/5, minSpan), 20000)
	if len(t.bests) < span {
		return false
	}
	median := func(values []float64) float64 { return slices.Sorted(slices.Values(values))[(len(values)-1)/2] }
	noBetter := func(history []float64) bool {
		history, part := history[len(history)-span:], 3*span/10
		return median(history[span-part:]) >= median(history[:part])
	}
	return noBetter(t.bests) && noBetter(t.medians)
}

func (t *stoppingTests) degenerate(d *distribution) string {
	shortest, longest := d.lengths[0], d.lengths[len(d.lengths)-1]
	axis := d.generation % len(d.mean)
	reach, axisMoves, coordinateStuck := 0.0, false, false
	for i, m := range d.mean {
		sd := d.sigma * math.Sqrt(d.covariance.At(i, i))
		reach = max(reach, sd, d.sigma*math.Abs(d.pathC[i]))
		axisMoves = axisMoves || m+float64(0.1*d.sigma*d.lengths[axis]*d.axes.At(axis, i)) != m
		coordinateStuck = coordinateStuck || m+float64(0.2*sd) == m
	}
	switch {
	case !(longest < 1e7*shortest):
		return "ConditionCov"
	case reach < 1e-12*t.firstStepSize:
		return "TolX"
	case d.sigma*longest > 1e4*t.firstStepSize:
		return "TolXUp"
	case !axisMoves:
		return "NoEffectAxis"
	case coordinateStuck:
		return "NoEffectCoord"
	}
	return ""
}
