package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// results are a folder's runs, by problem and method.
type results struct {
	study.Study
	folder *store.Folder
	traits map[string]study.Traits
	cells  map[[2]string]trace.Cell
	styles map[string]figure.Style
	// summarised is filled on demand.
	summarised map[[2]string]*curves
	// lacking is set when a figure asks for something that was not kept of a run.
	lacking bool
	caveats []string
	// shown are the sections, each once.
	shown []string
	// width is that of the figures, in inches.
	width float64
	// inPlace is set for the report of the folder itself, which may keep the figures that are there.
	inPlace bool
}

func newResults(folder *store.Folder, traits map[string]study.Traits, view View) (*results, error) {
	viewed, err := view.Of(folder.Study)
	if err != nil {
		return nil, err
	}
	r := &results{
		Study: viewed, folder: folder, traits: traits, cells: trace.Cells(folder.Runs()), caveats: folder.Caveats(), width: view.Width,
		styles: stylesOf(folder.Study, traits), summarised: map[[2]string]*curves{}, inPlace: view.Out == "",
	}
	r.cutImports()
	r.noteClipping()
	for _, name := range slices.Concat(r.Sections(), view.More) {
		if !slices.Contains(r.shown, name) {
			r.shown = append(r.shown, name)
		}
	}
	return r, nil
}

// stylesOf takes the whole study, so that a method looks the same in each view of it.
func stylesOf(s study.Study, traits map[string]study.Traits) map[string]figure.Style {
	var names, labels []string
	var colours []study.Colour
	for _, method := range s.Methods {
		names, labels, colours = append(names, spec.Of(method).Name), append(labels, s.Label(method)), append(colours, traits[method].Colour)
	}
	styles := map[string]figure.Style{}
	for i, style := range figure.Styles(names, labels, colours) {
		if s.Imported(s.Methods[i]) { // dashed
			style.Variant++
		}
		styles[s.Methods[i]] = style
	}
	return styles
}

func (r *results) labels(specs []string) (labels []string) {
	for _, text := range specs {
		labels = append(labels, r.Label(text))
	}
	return labels
}

// cutImports gives imported runs no more than the budget of those beside them.
func (r *results) cutImports() {
	if r.Imports == nil {
		return
	}
	note := "Imported runs have their own instances, and are recorded only to a regret of 1e-8."
	if len(r.folder.Study.Runnable()) > 0 {
		note += " They are cut at this study's budget."
		r.eachCell(func(problem, method string, cell trace.Cell) {
			for i, run := range cell {
				if r.Imported(method) && run.Course != nil {
					cell[i].Course = run.Course.Until(r.BudgetOn(problem))
					cell[i].Score()
				}
			}
		})
	}
	r.caveats = append(r.caveats, note)
}

// noteClipping keeps an optimiser that ignores the box from passing for one that respects it.
func (r *results) noteClipping() {
	for _, method := range r.Methods {
		clipped, steps := 0, 0
		for _, problem := range r.Problems {
			for _, run := range r.cell(problem, method) {
				if steps += run.Steps; run.Course != nil {
					clipped += run.Course.Clipped
				}
			}
		}
		if clipped > 0 {
			r.caveats = append(r.caveats, fmt.Sprintf("%s asked for points outside the box, which were clipped to it: %d of its %d.", r.Label(method), clipped, steps))
		}
	}
}

func (r *results) cell(problem, method string) trace.Cell { return r.cells[[2]string{problem, method}] }

// eachCell visits the cells that have runs, in the study's order.
func (r *results) eachCell(visit func(problem, method string, cell trace.Cell)) {
	for _, problem := range r.Problems {
		for _, method := range r.Methods {
			if cell := r.cell(problem, method); len(cell) > 0 {
				visit(problem, method, cell)
			}
		}
	}
}

func (r *results) problemCell(problem string) table.Cell {
	return table.Cell{Text: r.Label(problem), Kind: table.Problem}
}

func (r *results) methodCell(method string) table.Cell {
	return table.Cell{Text: r.Label(method), Kind: table.Method}
}

// methodHeader is a first column, then a column for each method.
func (r *results) methodHeader(first string) []table.Cell {
	header := table.Texts(first)
	for _, method := range r.Methods {
		header = append(header, r.methodCell(method))
	}
	return header
}

// expected is the number of runs that a cell should have.
func (r *results) expected(cell trace.Cell) int {
	if len(cell) == 0 {
		return r.Reps
	}
	return r.RepsOf(cell[0].Problem, cell[0].Method)
}

// shortfall says how a cell lacks runs, or is empty if it is whole.
func (r *results) shortfall(cell trace.Cell) string {
	var lacks []string
	if failed := len(cell) - len(cell.Finished()); failed > 0 {
		lacks = append(lacks, fmt.Sprint(failed, " failed"))
	}
	if missing := r.expected(cell) - len(cell); missing > 0 {
		lacks = append(lacks, fmt.Sprint(missing, " missing"))
	}
	return strings.Join(lacks, ", ")
}

// flagged shows a cell's shortfall beside its figure.
func (r *results) flagged(figure table.Cell, cell trace.Cell) table.Cell {
	switch lacks := r.shortfall(cell); {
	case len(cell.Finished()) == 0:
		figure.Text = lacks
	case lacks != "":
		figure.Text += " (" + lacks + ")"
	}
	return figure
}

// perProblem returns a panel for each problem that has runs.
func (r *results) perProblem(panel func(problem string) figure.Panel) []figure.Panel {
	var panels []figure.Panel
	for _, problem := range r.Problems {
		if p := panel(problem); len(p.Series) > 0 {
			p.Title, p.Problems = r.Label(problem), []string{r.Label(problem)}
			panels = append(panels, p)
		}
	}
	return panels
}

// markBest marks the lowest scores of a row, which must be rounded as they are printed. NaN is never the best.
func markBest(row []table.Cell, scores []float64) {
	lowest := slices.Min(append(slices.DeleteFunc(slices.Clone(scores), math.IsNaN), math.MaxFloat64))
	for i, score := range scores {
		row[i].Best = score <= lowest
	}
}
