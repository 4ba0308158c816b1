// Package report makes a study's tables, figures and page from its stored results. It never runs anything.
package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// section is a part of a report that a study can ask for.
type section struct {
	tables  func(*results) []table.Table
	figures func(*results) []figure.Figure
	// file, if not nil, is saved under the section's name as CSV.
	file func(*results) table.Table
	// headline tables join the leading one on the terminal and in LaTeX.
	headline bool
	// needs says what a study must have for the section to show anything.
	needs string
}

var sections = map[string]section{
	"statistics": {tables: (*results).statistics},
	"timing":     {tables: (*results).timing, headline: true},
	"medians":    {tables: (*results).medians, headline: true},
	"regret":     {figures: (*results).regretFigures},
	"overview":   {figures: (*results).overviewFigure},
	"targets":    {figures: (*results).targetsFigure},
	"tradeoff":   {figures: (*results).tradeoffFigure},
	"sweep":      {figures: (*results).sweepFigure, needs: "methods with a target or a tol"},
	"successes":  {tables: (*results).successes, headline: true},
	"phases":     {figures: (*results).phasesFigure, needs: "blossom or blossom-plus"},

	"ecdf":     {tables: (*results).ecdfTables, figures: (*results).ecdfFigures},
	"restarts": {figures: (*results).restartsFigure, file: (*results).restartsFile},
	"ert":      {tables: (*results).ertTables, file: (*results).ertFile},
	"scaling":  {figures: (*results).scalingFigure, needs: "a function in two dimensions or more"},
	"profiles": {figures: (*results).profileFigures, needs: "a problem that every method ran"},
	"ranks":    {figures: (*results).ranksFigure, needs: "two methods, and two problems that every method ran"},

	"published":    {tables: (*results).besidePublished, headline: true},
	"misses":       {tables: (*results).misses, headline: true},
	"calibration":  {figures: (*results).calibrationFigure, needs: "methods whose target or tol is a regret"},
	"jitter":       {figures: (*results).jitterFigures, needs: "a Bayesian method, beyond its first random points"},
	"illustration": {figures: (*results).illustration, needs: "blossom as the first method, a built-in problem of one dimension, such as gpdraw:dim=1, as the first problem, and a budget that lets it find a convex region"},
}

// Check refuses a study that asks for an unknown section.
func Check(s study.Study) error {
	for _, name := range s.Show {
		if _, known := sections[name]; !known {
			return s.Blame("show", name, spec.Unknown("section", name, slices.Sorted(maps.Keys(sections))))
		}
	}
	return nil
}

func (r *results) title() string { return study.OneLine(cmp.Or(r.Title, r.Name)) }

// noted adds what every table and figure of the study must say.
func (r *results) noted(text string) string {
	return study.OneLine(strings.Join(append([]string{text}, r.caveats...), " "))
}

// Write prints the headline tables, and writes the tables and the page into the
// folder, with the figures.
func Write(folder *store.Folder, traits map[string]study.Traits, moreSections []string, out io.Writer, warn store.Warn) error {
	if err := Check(folder.Study); err != nil {
		return err
	}
	r := newResults(folder, traits)
	for _, name := range slices.Concat(r.Sections(), moreSections) {
		if !slices.Contains(r.shown, name) {
			r.shown = append(r.shown, name)
		}
	}
	tables, headlines := r.tables()
	for _, t := range headlines {
		fmt.Fprintln(out, t.Terminal())
	}
	if few := r.tooFewRuns(); few != "" && slices.Contains(r.shown, "statistics") && !r.Large() {
		warn("%s", few)
	}

	files := map[string][]byte{"summary.csv": r.summary().CSV(), "tables.tex": []byte(table.Latex(headlines))}
	files["tables.md"] = fmt.Appendf(nil, "# %s\n\n", table.MarkdownText(r.title()))
	for _, t := range tables {
		if files["tables.md"] = append(files["tables.md"], t.Markdown()...); t.Name != "" {
			files[t.Name] = t.CSV()
		}
	}
	r.addFiles(files)
	pictures, kept, err := r.draw(files, warn)
	if err == nil {
		files["report.html"], err = r.page(tables, pictures)
	}
	if err == nil {
		err = folder.Publish(files)
	}
	if err != nil {
		return err
	}
	return folder.Prune(func(name string) bool { return files[name] == nil && !kept[strings.TrimSuffix(name, path.Ext(name))] })
}

// addFiles adds the CSV files that come from the courses. Every study gets ecdf.csv.
func (r *results) addFiles(files map[string][]byte) {
	if r.suites() == nil {
		return
	}
	files["ecdf.csv"] = r.ecdfFile().CSV()
	for _, name := range r.shown {
		if file := sections[name].file; file != nil {
			files[name+".csv"] = file(r).CSV()
		}
	}
}

func (r *results) tables() (all, headlines []table.Table) {
	add := func(t table.Table, headline bool) {
		if len(t.Blocks) == 0 {
			return
		}
		t.Note = r.noted(t.Note)
		if all = append(all, t); headline {
			headlines = append(headlines, t)
		}
	}
	// A large study leads with the aggregate, and keeps its rows for each problem off the terminal.
	aggregate := r.Large() && slices.Contains(r.shown, "ecdf") && r.suites() != nil
	if aggregate {
		add(r.ecdfTables()[0], true)
	}
	add(r.means(), !aggregate)
	if len(headlines) > 0 {
		headlines[0].Title = r.title()
	}
	for _, name := range r.shown {
		if s := sections[name]; s.tables != nil && (name != "ecdf" || !aggregate) {
			for _, t := range s.tables(r) {
				add(t, s.headline)
			}
		}
	}
	return all, headlines
}
