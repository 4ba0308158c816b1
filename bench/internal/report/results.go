package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// results are a folder's runs, by problem and method.
type results struct {
	study.Study
	folder *store.Folder
	traits map[string]study.Traits
	// ground has every run that a table or a figure may use.
	ground  *ground.Ground
	limit   ground.Limit
	missing int
	// processors are those that made the runs.
	processors map[string]bool
	styles     map[string]figure.Style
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
	runs := folder.Runs()
	r := &results{
		Study: viewed, folder: folder, traits: traits, caveats: folder.Caveats(runs), width: view.Width, limit: view.Limit, missing: folder.Study.Size() - len(runs), processors: map[string]bool{},
		styles: stylesOf(folder.Study, traits), summarised: map[[2]string]*curves{}, inPlace: view.Out == "",
	}
	for _, run := range runs {
		r.processors[run.Origin.CPU] = true
	}
	r.cutAtLimit(runs)
	r.ground = ground.Of(viewed, runs, view.Limit)
	if r.Imports != nil {
		r.caveats = append(r.caveats, "Imported runs have their own instances, and are recorded only to a regret of 1e-8. Repeats of an instance count as restarts, as in COCO, except in the data of 2009.")
	}
	r.caveats = append(r.caveats, r.ground.Notes...)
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

// cutAtLimit cuts the runs that have their traces, which give every digit. The ground cuts the others by their courses.
func (r *results) cutAtLimit(runs []trace.Run) {
	if r.limit == (ground.Limit{}) {
		return
	}
	rounded := false
	for i, run := range runs {
		if run.Course == nil || run.Steps <= r.limit.In(run.Course.Dim) || !r.Has(run.Key) {
			continue
		}
		budget := r.limit.In(run.Course.Dim)
		if t := r.folder.Trace(run.Key); t != nil {
			t.History, t.Minimum, t.Stop, t.Detail, t.Origin.Budget = t.History[:budget], run.Course.Minimum, methods.Budget, "", budget
			t.Summarise(r.Diagnostics()...)
			t.Timing, t.Timing.Method = run.Timing, run.Timing.Method*float64(budget)/float64(run.Steps)
			runs[i] = t.Run
		} else {
			rounded = true
		}
	}
	note := "Every run is cut at " + study.Study{Budget: r.limit.Budget, BudgetPerDim: r.limit.PerDim}.DescribeBudget() + " evaluations, if it was given more."
	if rounded {
		note += " Without its trace, a cut run's regret is known to three digits."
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

func (r *results) cell(problem, method string) trace.Cell { return r.ground.Cell(problem, method) }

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
	} else if r.Imported(cell[0].Method) {
		return len(cell)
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
	case len(cell) == 0 && (r.Imports != nil || r.Parts != nil):
		figure.Text = "not run"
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
