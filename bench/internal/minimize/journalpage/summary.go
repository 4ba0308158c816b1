package journalpage

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/report/page"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/words"
	"github.com/blossombench/blossombench/methods"
)

// summary says what to use, whether the run has ended, and how far to trust its value.
func (h history) summary(effects []effect) *page.Answer {
	a := &page.Answer{Introduction: h.advice(), Lines: []string{h.ending()}, Note: h.counts()}
	add := func(line string) {
		if line != "" {
			a.Lines = append(a.Lines, strings.TrimSuffix(line, ".")+".")
		}
	}
	if len(h.feasible) > 0 {
		add(h.trust())
		add(h.box.BoundNote(h.recommended()))
	}
	for _, line := range h.fitLines() {
		add(line)
	}
	if advice := h.answer.Advice(); advice != "" {
		add("Note that " + advice)
	}
	if len(effects) > 1 {
		add(fmt.Sprintf("As far as a model can tell, the axis that matters most is %s, and the one that matters least is %s",
			h.box.Label(effects[0].axis), h.box.Label(effects[len(effects)-1].axis)))
	}
	if h.Constraints != nil && len(h.feasible) > 0 {
		if h.answer.Binding == nil {
			add("No constraint is active at the best point, so none holds the value back")
		} else {
			add("These constraints are active at the best point, which lies at their limit: " + words.List(h.answer.Binding))
		}
	}
	if len(h.failed) > 0 {
		add(fmt.Sprintf("Evaluations that gave no value: %d. They are listed below, with their reasons", len(h.failed)))
	}
	return a
}

func (h history) advice() string {
	switch {
	case h.answer.X == nil:
		return "There are no settings to use, since no evaluation has given a value."
	case !h.answer.Feasible():
		return fmt.Sprintf("There are no settings to use, since no point meets every constraint. The nearest is %s, which breaks %s.",
			h.box.Describe(h.answer.X), words.List(h.answer.Binding))
	case h.Ending == nil || h.Ending.Stop == methods.Failed:
		return "The best settings so far are " + h.box.Describe(h.toUse()) + "."
	}
	return "Use " + h.box.Describe(h.toUse()) + "."
}

func (h history) ending() string {
	if h.Ending == nil && h.Format < 3 {
		return "The journal does not say whether the run has ended, since an earlier release began it. " +
			"Give the same minimize command again, and it will."
	} else if h.Ending == nil {
		return "The run has not ended, unless its journal was moved without the " + journal.EndingSuffix +
			" file beside it. It is still going, or it was interrupted, and then the same minimize command goes on from here."
	}
	detail := strings.TrimSuffix(study.OneLine(h.Ending.Detail), ".")
	if detail != "" {
		detail = ": " + detail
	}
	switch h.Ending.Stop {
	case methods.Converged:
		return "The run has ended, because it converged" + detail + "."
	case methods.Budget:
		return "The run has ended, because its budget was spent" + detail + ". With a larger --budget, it goes on from here."
	}
	return "The run has ended, because it failed" + detail + "."
}

func (h history) trust() string {
	best := fmt.Sprintf("%.7g", float64(h.answer.Y))
	if h.answer.TrueG != nil {
		text := "The constraints are noisy, so these settings keep a margin: " + h.answer.ConstraintNoise(h.Constraints)
		if n := h.Ending.Noise; n.SD > 0 {
			mean, _ := table.WithError(n.TrueY, n.TrueYError)
			return text + ". The predicted mean of the value there is " + mean.Text + ", as a 95% interval"
		}
		return text + ". The value there is " + best
	}
	if h.Ending != nil && h.Ending.Noise != nil {
		n := h.Ending.Noise
		mean, _ := table.WithError(n.TrueY, n.TrueYError)
		text := fmt.Sprintf("The values are noisy, with a standard deviation of about %.2g.", n.SD)
		if h.isPrediction() {
			text += " These settings are a model's prediction, and were never tried."
		}
		return text + fmt.Sprintf(" There, the predicted mean is %s, as a 95%% interval. The best value that was seen, %s, is a lucky one",
			mean.Text, best)
	}
	source := fmt.Sprint("from step ", h.answer.Step)
	if h.answer.Step == 0 {
		source = "which was known before the run"
	}
	text := fmt.Sprintf("The value at these settings is %s, %s.", best, source)
	if scatter := h.scatterOfRepeats(); scatter > 0 {
		return text + fmt.Sprintf(" It may be a lucky one: points that all but coincide differ by up to %.2g, so the values look noisy", scatter)
	}
	text += " No noise was seen; if your program has some, this value is a lucky one."
	if h.Ending != nil && h.Ending.Stop == methods.Converged {
		return text + " No search can rule out a better value in a narrow region that it never tried"
	}
	return text + " More evaluations may improve on it"
}

// scatterOfRepeats is the largest difference between the values of points that all but coincide, or 0 if a steep slope could explain it.
// The sizes are heuristics: a slope must be a thousand times the box's average to pass for noise.
func (h history) scatterOfRepeats() (scatter float64) {
	const near, steepest = 1e-5, 1e3
	entries := h.valued()
	places := make([][]float64, len(entries))
	for i, e := range entries {
		places[i] = h.box.InCube(e.X)
		for j, other := range entries[:i] {
			gap := floats.Distance(places[i], places[j], math.Inf(1))
			difference := math.Abs(h.usual(e) - h.usual(other))
			if gap < near && difference > steepest*max(gap, near/100)*(h.high-h.low) {
				scatter = max(scatter, difference)
			}
		}
	}
	return scatter
}

func (h history) counts() string {
	text := fmt.Sprintf("Evaluations: %d", len(h.Entries))
	if rounds := h.Last().Round; rounds < len(h.Entries) {
		text += fmt.Sprintf(", in %d rounds", rounds)
	}
	text += "."
	if h.Known != nil {
		text += fmt.Sprintf(" Known before the run: %d.", len(h.Known))
	}
	if outside := h.box.Outside(slices.Concat(h.Known, h.Entries)); outside > 0 {
		text += fmt.Sprintf(" Outside today's bounds, and not shown: %d.", outside)
	}
	return text
}
