// Package trace is the record of one run, and its file format.
package trace

import (
	"cmp"
	"fmt"
	"math"

	"github.com/blossombench/blossombench/methods"
)

// Key names a run within a study. Repetitions count from 0.
type Key struct {
	Problem string `json:"problem"`
	Method  string `json:"method"`
	Rep     int    `json:"rep"`
}

func (k Key) String() string {
	return fmt.Sprintf("%s on %s, repetition %d", k.Method, k.Problem, k.Rep)
}

// Compare gives the order of runs.csv.
func (k Key) Compare(other Key) int {
	return cmp.Or(cmp.Compare(k.Problem, other.Problem), cmp.Compare(k.Method, other.Method), cmp.Compare(k.Rep, other.Rep))
}

// Targets are the regrets for which a run notes when it first reached them.
var Targets = [...]float64{1e-2, 1e-6, 1e-10}

// Run is the outcome of a run: a row of runs.csv and of timing.csv.
type Run struct {
	Key
	Steps int
	// Regret and Value are those of the last recommendation, or NaN if the run failed.
	Regret, Value float64
	// BestRegret is that of the best point evaluated.
	BestRegret float64
	Stop       methods.Stop
	Detail     string
	// StepsTo holds the first step at or below each of Targets, or 0 if there was none.
	StepsTo [len(Targets)]int
	Timing  Timing
}

// Failed reports whether the run ended in an error.
func (r Run) Failed() bool { return r.Stop == methods.Failed }

// Timing is in seconds. It is the only part of a run that differs between repeats.
type Timing struct {
	Method    float64 `json:"method"`
	Objective float64 `json:"objective"`
	// Calibration is the time of a fixed workload in the same process.
	Calibration float64 `json:"calibration"`
}

// Origin is everything besides its key that decides a run.
type Origin struct {
	Code   string `json:"code"`
	Seed   uint64 `json:"seed"`
	Budget int    `json:"budget"`
	Inputs string `json:"inputs,omitempty"`
}

// Step is one evaluation, and the state of the method after it.
type Step struct {
	X              []float64
	Y              float64
	Recommendation []float64
	// Regret is that of the recommendation.
	Regret      float64
	Phase       string
	Diagnostics map[string]float64
}

// Trace is a run with all its steps.
type Trace struct {
	Run
	Origin Origin
	// Minimum is the value against which regret is measured.
	Minimum float64
	History []Step
}

// Summarise fills in the figures of the run that follow from its history.
func (t *Trace) Summarise() {
	t.Steps = len(t.History)
	if t.Failed() || t.Steps == 0 {
		t.Regret, t.Value, t.BestRegret = math.NaN(), math.NaN(), math.NaN()
		return
	}
	t.Regret = t.History[t.Steps-1].Regret
	t.Value, t.BestRegret = t.Minimum+t.Regret, math.Inf(1)
	for _, step := range t.History {
		if regret := step.Y - t.Minimum; regret < t.BestRegret && !math.IsInf(regret, 0) {
			t.BestRegret = max(regret, 0)
		}
	}
	for i, target := range Targets {
		t.StepsTo[i] = t.firstAtOrBelow(target)
	}
}

// firstAtOrBelow returns the first step, counted from 1, with no more than the given regret, or 0.
func (t *Trace) firstAtOrBelow(regret float64) int {
	for i, step := range t.History {
		if step.Regret <= regret {
			return i + 1
		}
	}
	return 0
}
