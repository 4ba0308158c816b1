package sections

import (
	"fmt"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/bench/internal/words"
)

func isNoisy(traits map[string]study.Traits) func(trace.Run) bool {
	return func(run trace.Run) bool { return traits[run.Problem].Noisy || run.Curves != nil && run.Curves.Noisy }
}

// Introduction says what was compared.
func Introduction(v *numbers.View) string {
	text := "This compares " + words.ShortList(v.LabelsOf(v.Methods))
	if len(v.Methods) == 1 {
		text = "This measures " + v.Label(v.Methods[0])
	}
	text += " on " + words.Counted(len(v.Problems), "problem")
	if !v.Large() {
		text += ": " + words.List(v.LabelsOf(v.Problems))
	}
	text += "."
	switch {
	case v.Parts != nil:
		text += fmt.Sprintf(" A method has up to %s on each problem, with a budget of %s evaluations.",
			words.Counted(v.Reps, "run"), v.DescribeBudget())
	case len(v.Runnable()) > 0:
		verb, exception := "are", ""
		if v.Reps == 1 {
			verb = "is"
		}
		if v.Imports != nil {
			exception = ", but for the imported methods"
		}
		text += fmt.Sprintf(" There %s %s for each method and problem, with a budget of %s evaluations%s.",
			verb, words.Counted(v.Reps, "run"), v.DescribeBudget(), exception)
	}
	if v.Batch > 1 {
		text += fmt.Sprintf(" A method could ask for up to %d of them at once.", v.Batch)
	}
	if v.Async {
		text += " It was told each result as that ended, on a simulated clock."
	}
	if v.Duration != "" {
		text += " Evaluations took a mean time of 1 (" + v.Duration + ")."
	}
	if problems := v.ProblemsWhere(trace.Run.HasFront); len(problems) > 0 {
		text += " There are several objectives on " + some(v, problems) +
			". A value there is minus the hypervolume of a run's front, so regret is the hypervolume that is missing."
	}
	if problems := v.ProblemsWhere(isConstrained); len(problems) > 0 {
		text += " There are constraints on " + some(v, problems) + ", and only feasible points count."
	}
	if problems := v.ProblemsWhere(isNoisy(v.Traits)); len(problems) > 0 {
		text += " There is noise on " + some(v, problems) + ". The methods saw the noisy values, and are scored on the true ones."
	}
	if slices.ContainsFunc(v.Methods, func(method string) bool { return spec.Of(method).Keys["model"] == "paper" }) {
		text += " The settings are those of the BLOSSOM paper: McLeod, Osborne and Roberts, “Optimization, fast and slow: " +
			"optimally switching between local and Bayesian optimization”, ICML 2018."
	}
	return text
}

func some(v *numbers.View, problems []string) string {
	if len(problems) == len(v.Problems) && len(problems) > 1 {
		return "every problem"
	}
	return words.ShortList(v.LabelsOf(problems))
}

// Terms defines the words that the report uses, each with its meaning.
func Terms(v *numbers.View) [][2]string {
	terms := [][2]string{
		{"Regret", "How far the value at a run's answer lies above the problem's minimum. Lower is better, and 0 is perfect."},
		{"Step", "One evaluation of the problem. A run ends when its method stops by itself, or when its budget of steps is spent."},
		{"Success", "A run that ends with a regret of at most 1e-6."},
		{"Target", "A level of regret. There are five to each factor of ten, so a method reaches more of them the nearer its runs come."},
		{"Lead", "A difference in the percentage of the targets that are reached. " +
			"Of 51 targets, ten points are a factor of about ten in regret."},
	}
	if len(v.ProblemsWhere(isConstrained)) > 0 {
		terms = append(terms, [2]string{"Feasible", "Said of a point that meets every constraint."})
	}
	if v.InRounds() {
		terms = append(terms, [2]string{
			"Round", "The evaluations that a method asks for at once. With enough workers, the rounds decide how long you wait.",
		})
	}
	if len(v.ProblemsWhere(isNoisy(v.Traits))) > 0 {
		terms = append(terms, [2]string{
			"Recommended point", "A run's answer. Under noise, a method cannot tell which of its points was truly the best, " +
				"so figures of the best point evaluated flatter it.",
		})
	}
	return terms
}
