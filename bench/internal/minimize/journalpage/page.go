// Package journalpage shows one run of minimize, from its journal.
package journalpage

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/minimize"
	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/page"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// maxShown is the number of evaluations of each kind, the best first, that a page draws and lists.
const maxShown = 2000

// history is a journal, ready to be drawn.
type history struct {
	journal.Contents
	box    minimize.Box
	answer minimize.Answer
	// Each evaluation in the box is in one of these. The first two begin with their best.
	feasible, infeasible, failed []journal.Entry
	// low and high enclose the values that are not outliers.
	low, high float64
}

func newHistory(contents journal.Contents) history {
	h := history{Contents: contents, box: minimize.BoxOf(contents.Header)}
	h.answer = minimize.AnswerOf(contents, h.box)
	for _, e := range slices.Concat(h.Known, h.Entries) {
		switch {
		case !h.box.Contains(e.X):
		case e.Feasible():
			h.feasible = append(h.feasible, e)
		case e.HasValue():
			h.infeasible = append(h.infeasible, e)
		default:
			h.failed = append(h.failed, e)
		}
	}
	for _, entries := range [][]journal.Entry{h.feasible, h.infeasible} {
		slices.SortStableFunc(entries, func(a, b journal.Entry) int { return cmp.Compare(h.Sign()*float64(a.Y), h.Sign()*float64(b.Y)) })
	}
	h.low, h.high = h.usualRange()
	return h
}

func shown(entries []journal.Entry) []journal.Entry { return entries[:min(len(entries), maxShown)] }

// valued are the evaluations that are drawn at their values.
func (h history) valued() []journal.Entry {
	return slices.Concat(shown(h.feasible), shown(h.infeasible))
}

// recommended is the point to use, or nil.
func (h history) recommended() []float64 {
	if h.Ending != nil && h.Ending.Noise != nil {
		return h.Ending.Noise.Recommended
	}
	return h.answer.X
}

// isPrediction reports whether the point to use is a model's choice, which was never evaluated.
func (h history) isPrediction() bool {
	return !slices.ContainsFunc(h.feasible, func(e journal.Entry) bool { return slices.Equal(e.X, h.recommended()) })
}

// toUse is the recommended point, less the digits that noise leaves open. The evaluations that noise cannot tell from it
// show how far each axis may move, and a tenth of that is kept. Under constraints, any digit may be what keeps a point feasible.
func (h history) toUse() []float64 {
	x := slices.Clone(h.recommended())
	if h.Ending == nil || h.Ending.Noise == nil || h.Constraints != nil || !h.isPrediction() {
		return x
	}
	for i, a := range h.box {
		var alike []float64
		for _, e := range h.feasible {
			if math.Abs(float64(e.Y)-h.Ending.Noise.TrueY) < h.Ending.Noise.SD {
				alike = append(alike, e.X[i])
			}
		}
		q := stats.QuartilesOf(alike)
		leeway := q.Upper - q.Lower
		if a.Logarithmic() {
			leeway = min(leeway, x[i])
		}
		if a.Discrete() || !(leeway > 0) {
			continue
		}
		place := math.Floor(math.Log10(leeway / 10))
		rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.0fe%.0f", x[i]/math.Pow(10, place), place), 64)
		x[i] = max(a.Lower, min(rounded+0, a.Upper))
	}
	return x
}

// Files returns report.html and evaluations.csv for a journal, and front.csv if it has several objectives.
func Files(name string, contents journal.Contents) (files map[string][]byte, err error) {
	h := newHistory(contents)
	aim := "Minimising: "
	if h.Maximize {
		aim = "Maximising: "
	}
	p := page.Page{
		Title: study.OneLine(aim + name),
		Origin: page.Origin{
			Words: h.Command, Note: "That is the command which was evaluated. The page shows the journal as it was when the report was made.",
		},
	}
	files = map[string][]byte{"evaluations.csv": h.evaluations(slices.Concat(h.Known, h.Entries), trace.Number).CSV()}
	addTable := func(t table.Table) {
		if t.Blocks != nil {
			p.Sections = append(p.Sections, page.Section{Table: &t, Latex: t.Latex("journal", 0)})
		}
	}
	addFigure := func(f figure.Figure) {
		if len(f.Panels) > 0 && h.answer.X != nil {
			p.Sections = append(p.Sections, page.Section{Picture: page.Draw(f)})
		}
	}
	if front := minimize.FrontOf(contents, h.box); front != nil {
		p.Title = study.OneLine("Trading off: " + name)
		p.Sections = []page.Section{{Answer: h.frontSummary(front)}}
		addFigure(h.frontFigure(front))
		addTable(h.frontTable(front))
		addTable(h.failures())
		files["front.csv"] = FrontCSV(front)
		files["report.html"], err = p.HTML()
		return files, err
	}
	effects := h.effects()
	p.Sections = []page.Section{{Answer: h.summary(effects)}}
	addTable(h.settings())
	addTable(h.parameters())
	addTable(h.correlations())
	addTable(h.otherMinima())
	addFigure(h.residuals())
	addFigure(h.effectsFigure(effects))
	addFigure(h.sectionsFigure(effects))
	addTable(h.constraints())
	addTable(h.failures())
	addFigure(h.progress())
	addFigure(h.points())
	addTable(h.best())
	files["report.html"], err = p.HTML()
	return files, err
}
