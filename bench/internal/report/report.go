// Package report makes a study's tables, figures and page from its stored results. It never runs anything.
package report

import (
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/store/legacy"

	"github.com/blossombench/blossombench/bench/internal/report/maths"
	"github.com/blossombench/blossombench/bench/internal/report/page"
	"github.com/blossombench/blossombench/bench/internal/report/sections"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// Check refuses a study that asks for an unknown section, or for targets that cannot be read.
func Check(s study.Study) error {
	for _, name := range s.Show {
		if _, known := sections.ByName[name]; !known {
			return s.Blame("show", name, spec.Unknown("section", name, slices.Sorted(maps.Keys(sections.ByName))))
		}
	}
	return s.CheckTargets()
}

// derived is a study's derived files, by their names with forward slashes.
type derived struct {
	files map[string][]byte
	// kept are the figures, without their extensions, that were drawn when the folder held more.
	kept map[string]bool
}

// tabled is a part with its table.
type tabled struct {
	sections.Part
	table table.Table
}

// makeReport prints the headline tables of a view, and makes its tables, figures and page.
func makeReport(folder *store.Folder, traits map[string]study.Traits, view View, out io.Writer, warn store.Warn) (derived, error) {
	s, err := newSubject(folder, traits, view)
	if err != nil {
		return derived{}, err
	}
	if missing := folder.Study.Size() - len(s.runs); missing > 0 {
		warn("%d of the study's %d runs are missing", missing, folder.Study.Size())
	}
	lead, first, last := sections.Opening(s.View, folder.Study, s.shown)
	tables := s.tables(first, last)
	var forPaper []table.Table
	for i, t := range tables {
		if i == 0 {
			t.table.Title = s.title()
		}
		if t.Headline {
			fmt.Fprintln(out, t.table.Terminal(view.Columns))
		}
		if s.Large() && t.table.ListsProblems() { // it would take many pages, and has a file of its own
			t.table.Blocks = nil
		}
		forPaper = append(forPaper, t.table)
	}
	if few := sections.TooFewRuns(s.View); few != "" && slices.Contains(s.shown, "statistics") && !s.Large() {
		warn("%s", few)
	}
	s.warnOfLetters(warn)

	d := derived{files: s.dataFiles(), kept: map[string]bool{}}
	d.files["tables.tex"] = []byte(table.Latex(forPaper, s.Name, view.Width))
	d.files["tables.md"] = s.markdown(tables)
	for _, t := range s.complete().tables(first, last) {
		d.files["tables/"+t.Name+".csv"] = t.table.SplitCSV()
		if i := slices.IndexFunc(tables, func(shown tabled) bool { return shown.Name == t.Name }); i >= 0 {
			t = tables[i]
		}
		d.files["tables/"+t.Name+".tex"] = []byte(t.table.Latex(s.Name, view.Width))
	}
	pictures, err := s.draw(lead, d, warn)
	if err == nil {
		d.files["report.html"], err = s.page(lead, tables, pictures)
	}
	return d, err
}

func (s subject) answer() page.Answer {
	a := sections.Answer(s.pooled)
	a.Introduction, a.Note = sections.Introduction(s.View), s.noted(a.Note)
	return a
}

// tables are those that have rows, the headline ones first.
func (s subject) tables(first []sections.Part, last sections.Part) []tabled {
	parts := slices.Clone(first)
	for _, name := range s.shown {
		parts = append(parts, sections.ByName[name].Parts...)
	}
	var headlines, others []tabled
	made := map[string]bool{}
	for _, part := range append(parts, last) {
		if part.Table == nil || made[part.Name] {
			continue
		}
		made[part.Name] = true
		switch t := (tabled{part, s.table(part)}); {
		case t.table.Blocks == nil:
		case part.Headline:
			headlines = append(headlines, t)
		default:
			others = append(others, t)
		}
	}
	return append(headlines, others...)
}

func (s subject) table(part sections.Part) table.Table {
	t := part.Table(s.scoped(part).View)
	t.Name, t.Note = part.Name, s.noted(t.Note)
	return t
}

// dataFiles are the CSV files at the top of the folder.
func (s subject) dataFiles() map[string][]byte {
	files := map[string][]byte{"summary.csv": sections.Summary(s.View).CSV(), "cells.csv": sections.CellsFile(s.View).CSV()}
	if s.Against != "" {
		files["against.csv"] = sections.AgainstFile(s.pooled).CSV()
	}
	if s.Suites() != nil {
		files["ecdf.csv"] = sections.ECDFFile(s.pooled, s.asked.Out == "" && legacy.Is(s.folder.Format)).CSV()
	}
	for _, name := range s.shown {
		if section := sections.ByName[name]; section.File != nil {
			if t := section.File(s.scoped(section.Parts[0]).View); t.Blocks != nil {
				files[name+".csv"] = t.CSV()
			}
		}
	}
	return files
}

func (s subject) markdown(tables []tabled) []byte {
	prose := func(text string) string { return table.MarkdownText(maths.Plain(text)) }
	answer := s.answer()
	text := fmt.Appendf(nil, "# %s\n\n%s\n\n", prose(s.title()), prose(answer.Introduction))
	for _, line := range answer.Lines {
		text = fmt.Appendf(text, "- %s\n", prose(line))
	}
	text = fmt.Appendf(text, "\n%s\n\n", prose(answer.Note))
	for _, t := range tables {
		text = append(text, t.table.Markdown()...)
	}
	return text
}

// publish puts the report in the study's own folder, in place of the last one.
func (d derived) publish(folder *store.Folder) error {
	if err := folder.Publish(d.files); err != nil {
		return err
	}
	return folder.Prune(func(name string) bool {
		return d.files[name] == nil && !store.IsRows(name) && !d.kept[strings.TrimSuffix(name, path.Ext(name))]
	})
}
