// Package report makes a study's tables, figures and page from its stored results. It never runs anything.
package report

import (
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/report/maths"
	"github.com/blossombench/blossombench/bench/internal/report/sections"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// Check refuses a study that asks for an unknown section.
func Check(s study.Study) error {
	for _, name := range s.Show {
		if _, known := sections.ByName[name]; !known {
			return s.Blame("show", name, spec.Unknown("section", name, slices.Sorted(maps.Keys(sections.ByName))))
		}
	}
	return nil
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
	lead, opening := sections.Opening(s.View, folder.Study, s.byTargets())
	tables := s.tables(opening)
	var titled []table.Table
	for i, t := range tables {
		if titled = append(titled, t.table); i == 0 {
			titled[0].Title = s.title()
		}
		if t.Headline {
			fmt.Fprintln(out, titled[i].Terminal(view.Columns))
		}
	}
	if few := sections.TooFewRuns(s.View); few != "" && slices.Contains(s.shown, "statistics") && !s.Large() {
		warn("%s", few)
	}
	s.warnOfLetters(warn)

	d := derived{files: s.dataFiles(), kept: map[string]bool{}}
	d.files["tables.tex"], d.files["tables.md"] = []byte(table.Latex(titled, s.Name, view.Width)), s.markdown(tables)
	for _, t := range tables {
		d.files["tables/"+t.Name+".csv"], d.files["tables/"+t.Name+".tex"] = t.table.SplitCSV(), []byte(t.table.Latex(s.Name, view.Width))
	}
	pictures, err := s.draw(lead, d, warn)
	if err == nil {
		d.files["report.html"], err = s.page(lead, tables, pictures)
	}
	return d, err
}

func (s subject) byTargets() bool { return sections.ByTargets(s.View, s.shown) }

// tables are those that have rows, the headline ones first.
func (s subject) tables(opening []sections.Part) []tabled {
	parts := slices.Clone(opening)
	for _, name := range s.shown {
		parts = append(parts, sections.ByName[name].Parts...)
	}
	var headlines, others []tabled
	made := map[string]bool{}
	for _, part := range parts {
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
	t := part.Table(s.View)
	t.Name, t.Note = part.Name, s.noted(t.Note)
	return t
}

// dataFiles are the CSV files at the top of the folder.
func (s subject) dataFiles() map[string][]byte {
	files := map[string][]byte{"summary.csv": sections.Summary(s.View).CSV()}
	if s.Suites() != nil {
		files["ecdf.csv"] = sections.ECDFFile(s.View, s.asked.Out == "" && s.folder.Format < 3).CSV()
	}
	for _, name := range s.shown {
		if file := sections.ByName[name].File; file != nil {
			if t := file(s.View); t.Blocks != nil {
				files[name+".csv"] = t.CSV()
			}
		}
	}
	return files
}

func (s subject) markdown(tables []tabled) []byte {
	prose := func(text string) string { return table.MarkdownText(maths.Plain(text)) }
	text := fmt.Appendf(nil, "# %s\n\n%s\n\n", prose(s.title()), prose(sections.Introduction(s.View)))
	lines, note := sections.Answer(s.View, s.byTargets())
	for _, line := range lines {
		text = fmt.Appendf(text, "- %s\n", prose(line))
	}
	text = fmt.Appendf(text, "\n%s\n\n", prose(s.noted(note)))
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
