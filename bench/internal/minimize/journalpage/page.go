// Package journalpage shows one run of minimize, from its journal.
package journalpage

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/minimize"
	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/page"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/shell"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// mostShown is the number of evaluations, the best first, that a page draws and lists.
const mostShown = 2000

// history is a journal, ready to be drawn.
type history struct {
	journal.Contents
	box minimize.Box
	// ranked are the steps in the box that have a value and are feasible, the best first.
	ranked []journal.Entry
}

// Files returns report.html and evaluations.csv for a journal.
func Files(name string, contents journal.Contents) (map[string][]byte, error) {
	h := history{Contents: contents, box: minimize.BoxOf(contents.Header)}
	h.ranked = slices.DeleteFunc(slices.Concat(h.Known, h.Entries), func(s journal.Entry) bool { return !s.Feasible() || !h.box.Contains(s.X) })
	slices.SortStableFunc(h.ranked, func(a, b journal.Entry) int { return cmp.Compare(h.Sign()*float64(a.Y), h.Sign()*float64(b.Y)) })
	h.ranked = h.ranked[:min(len(h.ranked), mostShown)]

	p := page.Page{
		Title: study.OneLine(map[bool]string{true: "Maximising: ", false: "Minimising: "}[h.Maximize] + name), Answer: h.answer(),
		Command: shell.Join(h.Command...), Provenance: "That is the command which was evaluated. The page shows the journal as it was when the report was made.",
	}
	if len(h.ranked) > 0 {
		p.Lead = picture(h.progress())
		for _, f := range []figure.Figure{h.sections(), h.points()} {
			if len(f.Panels) > 0 {
				p.Sections = append(p.Sections, page.Section{Picture: picture(f)})
			}
		}
		best := h.table(h.ranked, func(x float64) string { return fmt.Sprintf("%.7g", x) })
		best.Title, best.Note = "The evaluations", fmt.Sprintf("The best %d that have a value and break no constraint. Step 0 was known before. evaluations.csv has them all, to the last digit.", len(h.ranked))
		p.Sections = append(p.Sections, page.Section{Table: &best})
	}
	html, err := p.HTML()
	return map[string][]byte{"report.html": html, "evaluations.csv": h.table(slices.Concat(h.Known, h.Entries), trace.Number).CSV()}, err
}

func picture(f figure.Figure) *page.Picture { return page.Read(f.Title, string(f.SVG())) }

func (h history) answer() []string {
	valueless := len(slices.DeleteFunc(slices.Clone(h.Entries), func(e journal.Entry) bool { return e.HasValue() }))
	count := fmt.Sprintf("Evaluations: %d, of which %d gave no value. Known before: %d.", len(h.Entries), valueless, len(h.Known))
	answer := minimize.AnswerOf(h.Contents, h.box)
	if len(h.ranked) == 0 && answer.X != nil {
		return []string{fmt.Sprintf("No point is feasible yet, because of %s. The least infeasible is %s.", minimize.Listed(answer.Binding), h.box.Describe(answer.X)), count}
	} else if len(h.ranked) == 0 {
		return []string{"There is no value yet.", count}
	}
	best := h.ranked[0]
	lines := []string{fmt.Sprintf("The best value is %v, from step %d, at %s.", best.Y, best.Step, h.box.Describe(best.X)), count}
	if h.Constraints != nil {
		lines = append(lines, fmt.Sprintf("Only feasible points count, and only they are drawn. The constraints that are active at the best: %s.", cmp.Or(minimize.Listed(answer.Binding), "none")))
	}
	if note := h.box.BoundNote(best.X); note != "" {
		lines = append(lines, note+".")
	}
	return lines
}

// table has the columns that --known reads.
func (h history) table(steps []journal.Entry, spell func(float64) string) (t table.Table) {
	for i := range h.box {
		t.Header = append(t.Header, table.Text(h.box.Label(i)))
	}
	number := "step"
	for slices.Contains(slices.Concat(h.Names, h.Constraints), number) {
		number = "_" + number
	}
	t.Header = slices.Concat(table.Texts(number), t.Header, table.Texts(h.box.ValueColumn()), table.Texts(h.Constraints...))
	faults := slices.ContainsFunc(steps, func(s journal.Entry) bool { return s.Fault != "" })
	if faults {
		t.Header = append(t.Header, table.Text("why it failed"))
	}
	for _, s := range steps {
		row := []table.Cell{{Text: fmt.Sprint(s.Step)}}
		for i, value := range slices.Concat(s.X, []float64{float64(s.Y)}, h.Outcome(s).G) {
			if row = append(row, table.Cell{Text: spell(value)}); i < len(h.box) && h.box[i].Categories != nil {
				row[i+1] = table.Text(minimize.Argument(h.box[i], value))
			}
		}
		if faults {
			row = append(row, table.Text(study.OneLine(s.Fault)))
		}
		t.Add(row...)
	}
	return t
}
