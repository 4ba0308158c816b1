package report

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/report/page"
	"github.com/blossombench/blossombench/bench/internal/store"
)

// listItem spells a spec as a flag's list takes it. The name of an import may have a comma.
func listItem(text string) string {
	var line strings.Builder
	_ = csv.NewWriter(&line).WriteAll([][]string{{text}}) // a builder takes every write
	return strings.TrimSuffix(line.String(), "\n")
}

func listOf(specs []string) string {
	items := make([]string, len(specs))
	for i, text := range specs {
		items[i] = listItem(text)
	}
	return strings.Join(items, ",")
}

// selection is what a reader may pick: any methods, on all the problems, those of one dimension, or one.
func (s subject) selection() page.Selection {
	picks := page.Selection{Anchors: [][]string{}, Flags: s.asked.flags()}
	for _, method := range s.Methods {
		picks.Methods = append(picks.Methods, page.Method{Label: s.Label(method), Item: listItem(method)})
	}
	for _, anchor := range s.Ground.Anchors() {
		picks.Anchors = append(picks.Anchors, s.LabelsOf(anchor))
	}
	offer := func(label string, problems []string) {
		choice := page.Choice{Label: label, Specs: problems, Problems: s.LabelsOf(problems)}
		if len(problems) < len(s.folder.Study.Problems) {
			choice.List = listOf(problems)
		}
		picks.Choices = append(picks.Choices, choice)
	}
	offer("", s.Problems)
	for _, suite := range s.Suites() {
		if label := fmt.Sprintf("All in %d-D", suite.Dim); s.Large() && 1 < len(suite.All) &&
			len(suite.All) < len(s.Problems) && !slices.Contains(picks.Choices[0].Problems, label) {
			offer(label, suite.All)
		}
	}
	for i := 0; i < len(s.Problems) && len(s.Problems) > 1; i++ {
		offer(s.Label(s.Problems[i]), s.Problems[i:i+1])
	}
	return picks
}

// flags ask for the view again, but for its methods and problems.
func (v View) flags() (flags []string) {
	add := func(name string, given bool, value any) {
		if given {
			flags = append(flags, "--"+name, fmt.Sprint(value))
		}
	}
	add("budget", v.Limit.Budget > 0, v.Limit.Budget)
	add("budget-per-dim", v.Limit.PerDim > 0, v.Limit.PerDim)
	add("show", len(v.Show) > 0, strings.Join(v.Show, ","))
	add("against", v.Against != "", v.Against)
	add("targets", v.Targets != "", v.Targets)
	add("width", v.Width > 0, v.Width)
	add("legend", v.Legend != "", v.Legend)
	for _, label := range v.Labels {
		add("label", true, label)
	}
	for _, colour := range v.Colours {
		add("colour", true, colour)
	}
	for _, section := range v.More {
		flags = append(flags, "--"+section)
	}
	return flags
}

// origin says how to make the same runs again.
func (s subject) origin() page.Origin {
	made := s.folder.Provenance()
	o := page.Origin{Folder: ".", Note: fmt.Sprintf("That command makes these runs again. They came from code %s, %s, %s, %s.",
		strings.Join(made.Code, " "), made.Machine.Go, made.Machine.System, made.Machine.CPU)}
	if s.asked.Out != "" {
		o.Folder = store.RelativePath(s.asked.Out, s.folder.Dir)
	}
	var flags []string
	if slices.ContainsFunc(s.Problems, func(problem string) bool { return s.Traits[problem].NeedsData }) {
		flags, o.Note = []string{"--data", "FILE"}, o.Note+" FILE is the study's data file."
	}
	if slices.ContainsFunc(slices.Concat(s.Methods, s.Problems), func(text string) bool { p, _ := s.Program(text); return p.Go != nil }) {
		o.Note = "A Go program gave this study code of its own, so only that program can make these runs again."
		return o
	}
	// Flags cannot name the user's own programs or an import, and would be too many.
	if s.Dir != "" || s.folder.Study.Imports != nil || s.Parts != nil || s.Large() {
		o.Manifest, o.Words = true, slices.Concat(flags, []string{"--out", "again"})
		return o
	}
	if s.Batch > 1 {
		flags = append(flags, "--batch", strconv.Itoa(s.Batch))
	}
	if s.Async {
		flags = append(flags, "--async")
	}
	if s.Duration != "" {
		flags = append(flags, "--duration", s.Duration)
	}
	budget := "--budget"
	if s.BudgetPerDim != 0 {
		budget = "--budget-per-dim"
	}
	o.Words = slices.Concat([]string{"--methods", listOf(s.Methods), "--problems", listOf(s.Problems), "--reps", strconv.Itoa(s.Reps),
		"--seed", strconv.FormatUint(s.Seed, 10), budget, strconv.Itoa(s.Budget + s.BudgetPerDim)}, flags, []string{"--out", "again"})
	return o
}
