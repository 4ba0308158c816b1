package journalpage

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blossombench/blossombench/bench/internal/minimize"
	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/table"
)

// fit is nil unless the run has ended with one.
func (h history) fit() *journal.Fit {
	if h.Ending == nil || len(h.feasible) == 0 {
		return nil
	}
	return h.Ending.Fit
}

// fitLines are for the summary.
func (h history) fitLines() []string {
	switch fit := h.fit(); {
	case !h.Residuals || len(h.feasible) == 0:
		return nil
	case h.Ending == nil:
		return []string{"The standard errors will be here once the run has ended"}
	case fit == nil:
		return []string{"Note that " + minimize.Unmeasured}
	}
	var lines []string
	for _, caveat := range h.box.Caveats(h.fit(), h.recommended(), h.answer.Binding != nil) {
		lines = append(lines, "Note that "+caveat)
	}
	if h.fit().Minima != nil {
		lines = append(lines, "Other settings fit nearly as well, and are listed below")
	}
	return lines
}

func (h history) parameters() table.Table {
	t := table.Table{
		Name: "parameters", Title: "The parameters", Header: table.Texts("Axis", "Estimate", "Standard error", "95% from", "95% to", "Remark"),
	}
	fit := h.fit()
	if fit == nil || fit.DegreesOfFreedom == 0 {
		return t
	}
	t.Note = fmt.Sprintf("The residuals have a standard deviation of %.3g, on %d degrees of freedom. "+
		"The intervals are Student's, and assume that %s.",
		fit.SD, fit.DegreesOfFreedom, minimize.Assumptions)
	quantile := distuv.StudentsT{Sigma: 1, Nu: float64(fit.DegreesOfFreedom)}.Quantile(0.975)
	lower, upper := h.box.OnBounds(h.recommended())
	for i, x := range h.recommended() {
		standardError, remark := fit.StandardErrors[i], ""
		if math.IsNaN(standardError) {
			continue
		}
		if slices.Contains(fit.Unidentified, i) {
			remark = "not determined"
		} else if slices.Contains(slices.Concat(lower, upper), h.box.Label(i)) {
			remark = "on a bound"
		}
		// Each number has the digits that reach the error's second.
		digits := int(max(3, min(2+math.Ceil(math.Log10(math.Abs(x)/standardError+1)), 15)))
		spell := func(value float64) table.Cell { return table.Cell{Text: fmt.Sprintf("%.*g", digits, value)} }
		row := []table.Cell{{Text: h.box.Label(i), Kind: table.Problem}, spell(x), {}, {}, {}, table.Text(remark)}
		if !math.IsInf(standardError, 1) {
			row[2] = table.Number(standardError)
			row[3] = spell(x - quantile*standardError)
			row[4] = spell(x + quantile*standardError)
		}
		t.Add(row...)
	}
	return t
}

func (h history) correlations() table.Table {
	t := table.Table{
		Name: "correlations", Title: "The correlations", Header: table.Texts("Axis"),
		Note: "Near 1 or -1, the data determine a combination of two parameters far better than either. " +
			"Those that are not determined are left out.",
	}
	var known []int
	for i := 0; h.fit() != nil && i < len(h.box); i++ {
		if !math.IsNaN(h.fit().Correlations[i][i]) {
			known, t.Header = append(known, i), append(t.Header, table.Text(h.box.Label(i)))
		}
	}
	for k := 0; k < len(known) && len(known) > 1; k++ {
		row := []table.Cell{{Text: h.box.Label(known[k]), Kind: table.Problem}}
		for _, j := range known {
			row = append(row, table.Cell{Text: fmt.Sprintf("%.3f", h.fit().Correlations[known[k]][j])})
		}
		t.Add(row...)
	}
	return t
}

func (h history) otherMinima() table.Table {
	t := table.Table{
		Name: "minima", Title: "Other settings that fit nearly as well", Header: append(h.axisHeadings(), table.Text("Sum of squares")),
		Note: "Descents ended at these, well outside the intervals above. They may not have been taken to their last digits.",
	}
	for i := 0; h.fit() != nil && i < len(h.fit().Minima); i++ {
		minimum := h.fit().Minima[i]
		t.Add(append(h.pointCells(minimum.X, sevenDigits), table.Cell{Text: sevenDigits(float64(minimum.Y))})...)
	}
	return t
}

// residuals draws those of the best point. Of a long vector, it takes the lowest and the highest of each stretch.
func (h history) residuals() figure.Figure {
	f := figure.Figure{
		Name: "residuals", Title: "The residuals",
		Caption: "Those of the best point, in their order. They should scatter evenly about 0. " +
			"A trend, or a spread that changes, makes the errors untrustworthy.",
	}
	r := h.answer.R
	if len(r) == 0 {
		return f
	}
	stretch := (2*len(r) + maxShown - 1) / maxShown
	if len(r) <= maxShown {
		stretch = 1
	} else {
		f.Caption += fmt.Sprintf(" The lowest and the highest of every %d are drawn.", stretch)
	}
	points := figure.Series{Style: figure.Style{Label: "Residual", Colour: figure.Blue}, Mark: figure.Scatter}
	for first := 0; first < len(r); first += stretch {
		part := r[first:min(first+stretch, len(r))]
		for _, value := range slices.Compact([]float64{slices.Min(part), slices.Max(part)}) {
			points.X = append(points.X, float64(first+slices.Index(part, value)+1))
			points.Y = append(points.Y, value)
			points.Shares = append(points.Shares, 0.4)
		}
	}
	zero := figure.Series{
		Style: figure.Style{Label: "Zero", Colour: figure.Black}, Mark: figure.Plain,
		Guide: true, X: []float64{1, float64(len(r))}, Y: []float64{0, 0},
	}
	f.Panels = []figure.Panel{{X: figure.Axis{Label: "Number"}, Y: figure.Axis{Label: "Residual"}, Series: []figure.Series{zero, points}}}
	return f
}
