package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/sections"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// subject is what a report is about: a view of a folder's runs.
type subject struct {
	*numbers.View
	// pooled is the view for a measure across problems, in which no instance is met twice.
	pooled *numbers.View
	folder *store.Folder
	asked  View
	runs   []trace.Run
	// runCaveats hold for any choice of problems.
	runCaveats []string
	// shown are the sections, each once.
	shown []string
}

func newSubject(folder *store.Folder, traits map[string]study.Traits, view View) (subject, error) {
	whole, runs, caveats := folder.Reported()
	whole.ChosenTargets = cmp.Or(view.Targets, whole.ChosenTargets)
	viewed, against, err := view.of(whole, traits)
	if err != nil {
		return subject{}, err
	}
	s := subject{
		View: &numbers.View{Study: viewed, Traits: traits, Against: against}, folder: folder, asked: view, runs: runs, runCaveats: caveats,
	}
	if s.Coloured, err = view.colours(whole, viewed); err != nil {
		return s, err
	}
	s.Styles, s.Targets = stylesOf(whole.Methods, s.View), runtimes.TargetsOf(whole, runs)
	s.cutAtLimit()
	s.Stops = ground.StopEarly(s.runs, view.Limit)
	if s.Imports != nil {
		s.runCaveats = append(s.runCaveats, "Imported runs have their own instances, and are recorded only to a regret of 1e-8. "+
			"Repeats of an instance count as restarts, as in COCO, except in the data of 2009.")
	}
	s.noteClipping()
	s.shown = view.Show
	if len(s.shown) == 0 {
		s.shown = slices.Concat(viewed.Sections(), sections.CalledFor(s.View, whole, s.runs))
	}
	s.shown = study.Union(nil, slices.Concat(s.shown, view.More))
	return s.only(s.Problems), nil
}

// only narrows it to some of its problems, and finds their common ground.
func (s subject) only(problems []string) subject {
	narrow := *s.View
	narrow.Problems = problems
	if narrow.Ground == nil || len(problems) < len(s.Problems) {
		narrow.Ground = ground.Of(narrow.Study, s.runs, s.asked.Limit)
	}
	pooled := narrow
	if joined, runs, overlap := ground.Pooled(narrow.Study, s.runs, s.Traits); overlap {
		pooled.Study, pooled.Ground = joined, ground.Of(joined, runs, s.asked.Limit)
		pooled.Ground.Notes = append(pooled.Ground.Notes, ground.OverlapNote)
	}
	s.View, s.pooled = &narrow, &pooled
	return s
}

// scoped has the view that a part takes.
func (s subject) scoped(part sections.Part) subject {
	if part.Scope&sections.EachProblem == 0 {
		s.View = s.pooled
	}
	return s
}

// complete keeps the rows and columns that say nothing.
func (s subject) complete() subject {
	s = s.only(s.Problems)
	s.Complete, s.pooled.Complete = true, true
	return s
}

func (s subject) title() string { return study.OneLine(cmp.Or(s.Title, s.Name)) }

// noted adds what every table and figure of the study must say.
func (s subject) noted(text string) string {
	return study.OneLine(strings.Join(slices.Concat([]string{text}, s.runCaveats, s.pooled.Ground.Notes), " "))
}

// cutAtLimit cuts the runs that have their traces, which give every digit. The ground cuts the others by their curves.
func (s *subject) cutAtLimit() {
	limit, rounded := s.asked.Limit, false
	if limit == (ground.Limit{}) {
		return
	}
	for i, run := range s.runs {
		if run.Curves == nil || run.Steps <= limit.In(run.Curves.Dim) || !s.Has(run.Key) {
			continue
		}
		budget := limit.In(run.Curves.Dim)
		if t := s.folder.Trace(run.Key); t != nil {
			t.History = t.History[:budget]
			t.Minimum = run.Curves.Minimum
			t.Stop = methods.Budget
			t.Detail = ""
			t.Origin.Budget = budget
			t.Summarise(s.Diagnostics()...)
			t.Timing, t.Timing.Method = run.Timing, run.Timing.Method*float64(budget)/float64(run.Steps)
			s.runs[i] = t.Run
		} else {
			rounded = true
		}
	}
	note := "Every run is cut at " + study.Study{Budget: limit.Budget, BudgetPerDim: limit.PerDim}.DescribeBudget() +
		" evaluations, if it was given more."
	if rounded {
		note += " Without its trace, a cut run's regret is known to three digits."
	}
	s.runCaveats = append(s.runCaveats, note)
}

// noteClipping keeps an optimiser that ignores the box from passing for one that respects it.
func (s *subject) noteClipping() {
	clipped, steps := map[string]int{}, map[string]int{}
	for _, run := range s.runs {
		steps[run.Method] += run.Steps
		if run.Curves != nil {
			clipped[run.Method] += run.Curves.Clipped
		}
	}
	for _, method := range s.Methods {
		if clipped[method] > 0 {
			s.runCaveats = append(s.runCaveats, fmt.Sprintf("%s asked for points outside the box, which were clipped to it: "+
				"%d of its %d in the whole study.", s.Label(method), clipped[method], steps[method]))
		}
	}
}
