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
	"outcome":    {figures: (*results).outcomeFigure},
	"regret":     {figures: (*results).regretFigures},
	"overview":   {figures: (*results).overviewFigure},
	"targets":    {figures: (*results).targetsFigure},
	"tradeoff":   {figures: (*results).tradeoffFigure},
	"sweep":      {figures: (*results).sweepFigure, needs: "methods with a target or a tol"},
	"successes":  {tables: (*results).successes, headline: true},
	"rounds":     {tables: (*results).roundsTable, figures: (*results).roundsFigure},
	"phases":     {figures: (*results).phasesFigure, needs: "blossom or blossom-plus"},

	"ecdf":     {tables: (*results).ecdfTables, figures: (*results).ecdfFigures},
	"restarts": {figures: (*results).restartsFigure, file: (*results).restartsFile},
	"ert":      {tables: (*results).ertTables, file: (*results).ertFile},
	"scaling":  {figures: (*results).scalingFigure, needs: "a function in two dimensions or more"},
	"profiles": {figures: (*results).profileFigures, needs: "runs with their curves"},
	"ranks":    {figures: (*results).ranksFigure, needs: "two methods that share two problems"},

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

// derived is a study's derived files, by their names with forward slashes.
type derived struct {
	files map[string][]byte
	// kept are the figures, without their extensions, that were drawn when the folder held more.
	kept map[string]bool
}

// makeReport prints the headline tables of a view, and makes its tables, figures and page.
func makeReport(folder *store.Folder, traits map[string]study.Traits, view View, out io.Writer, warn store.Warn) (derived, error) {
	r, err := newResults(folder, traits, view)
	if err != nil {
		return derived{}, err
	}
	if r.missing > 0 {
		warn("%d of the study's %d runs are missing", r.missing, folder.Study.Size())
	}
	headlines, others := r.tables()
	titled := slices.Clone(headlines)
	if len(titled) > 0 {
		titled[0].Title = r.title()
	}
	for _, t := range titled {
		fmt.Fprintln(out, t.Terminal(view.Columns))
	}
	if few := r.tooFewRuns(len(r.Methods) - 1); few != "" && slices.Contains(r.shown, "statistics") && !r.Large() {
		warn("%s", few)
	}
	r.warnOfLetters(warn)

	files := map[string][]byte{"summary.csv": r.summary().CSV(), "tables.tex": []byte(table.Latex(titled, r.Name, view.Width))}
	all := slices.Concat(headlines, others)
	files["tables.md"] = r.markdown(all)
	for _, t := range all {
		if t.Name != "" {
			files[t.Name] = t.CSV()
		}
	}
	r.addFiles(files)
	pictures, kept, err := r.draw(files, warn)
	if err == nil {
		files["report.html"], err = r.page(headlines, others, pictures)
	}
	return derived{files, kept}, err
}

// publish puts the report in the study's own folder, in place of the last one.
func (r derived) publish(folder *store.Folder) error {
	if err := folder.Publish(r.files); err != nil {
		return err
	}
	return folder.Prune(func(name string) bool {
		return r.files[name] == nil && !store.IsRows(name) && !r.kept[strings.TrimSuffix(name, path.Ext(name))]
	})
}

func (r *results) markdown(tables []table.Table) []byte {
	text := fmt.Appendf(nil, "# %s\n\n", table.MarkdownText(r.title()))
	lines, note := r.answer()
	for _, line := range lines {
		text = fmt.Appendf(text, "- %s\n", table.MarkdownText(line))
	}
	text = fmt.Appendf(text, "\n%s\n\n", table.MarkdownText(note))
	for _, t := range tables {
		text = append(text, t.Markdown()...)
	}
	return text
}

// warnOfLetters names each label that some file cannot show.
func (r *results) warnOfLetters(warn store.Warn) {
	for _, label := range slices.Concat([]string{r.title()}, r.labels(r.Methods), r.labels(r.Problems)) {
		var formats []string
		if label != r.title() && !figure.CanSpell(label) {
			formats = append(formats, "PNG", "PDF")
		}
		if !table.LatexCanSpell(label) {
			formats = append(formats, "LaTeX")
		}
		if formats != nil {
			warn("the label \"%s\" has letters that the %s files cannot show; the page, SVG and Markdown show them", label, list(formats))
		}
	}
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

// aggregated is set for a large study, which leads with its ECDF, and keeps its rows for each problem off the terminal.
func (r *results) aggregated() bool {
	return r.Large() && slices.Contains(r.shown, "ecdf") && r.suites() != nil
}

func (r *results) tables() (headlines, others []table.Table) {
	add := func(t table.Table, headline bool) {
		switch t.Note = r.noted(t.Note); {
		case len(t.Blocks) == 0:
		case headline:
			headlines = append(headlines, t)
		default:
			others = append(others, t)
		}
	}
	aggregated := r.aggregated()
	if aggregated {
		add(r.ecdfTables()[0], true)
	}
	add(r.means(), !aggregated)
	add(r.feasible(), !aggregated)
	for _, name := range r.shown {
		if s := sections[name]; s.tables != nil && (name != "ecdf" || !aggregated) {
			for _, t := range s.tables(r) {
				add(t, s.headline)
			}
		}
	}
	return headlines, others
}
