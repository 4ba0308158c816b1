package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/blossombench/blossombench/bench/internal/report/maths"
)

// values are the numbers behind a panel, by which a page gives them under the pointer, and as CSV.
type values struct {
	Title  string         `json:"title"`
	X      scale          `json:"x"`
	Y      scale          `json:"y"`
	Series []seriesValues `json:"series"`
}

// scale maps an axis from Min to Max, as logarithms if it has a Floor, onto the points From to To of its tile.
type scale struct {
	Label string    `json:"label"`
	Floor float64   `json:"floor,omitempty"`
	Min   float64   `json:"min"`
	Max   float64   `json:"max"`
	From  vg.Length `json:"from"`
	To    vg.Length `json:"to"`
	// Ticks are where the axis has its labels, on the scale of Min and Max.
	Ticks []float64 `json:"ticks"`
}

func (a Axis) scale(drawn plot.Axis, from, to vg.Length) scale {
	s := scale{Label: a.Label, Min: drawn.Min, Max: drawn.Max, From: from, To: to}
	if a.Log {
		s.Floor = a.floor()
	}
	for _, tick := range drawn.Tick.Marker.Ticks(drawn.Min, drawn.Max) {
		s.Ticks = append(s.Ticks, tick.Value)
	}
	return s
}

// seriesValues has each list of numbers as text, with spaces between them, since JSON has no infinity.
type seriesValues struct {
	Label   string   `json:"label"`
	Methods []string `json:"methods,omitempty"`
	Curve   bool     `json:"curve,omitempty"`
	X       string   `json:"x"`
	Y       string   `json:"y"`
	// Top is where each Y is drawn, for a band that is stacked on others.
	Top   string `json:"top,omitempty"`
	Low   string `json:"low,omitempty"`
	High  string `json:"high,omitempty"`
	Left  string `json:"left,omitempty"`
	Right string `json:"right,omitempty"`
	// Names say more of each point: its tag, or what an axis calls its place.
	Names []string `json:"names,omitempty"`
}

func (t *tile) values() values {
	v := values{Title: maths.Plain(t.panel.Title), X: t.across, Y: t.up, Series: []seriesValues{}}
	for _, s := range t.panel.Series {
		if !s.Guide && s.Mark != Faint && (s.Label != "" || s.Method != "") {
			v.Series = append(v.Series, t.panel.valuesOf(s))
		}
	}
	return v
}

func (p Panel) valuesOf(s Series) seriesValues {
	v := seriesValues{
		Label: maths.Plain(cmp.Or(s.Label, s.Method)), Methods: s.methods(), Curve: s.Mark == Line || s.Mark == Plain || s.Mark == Area,
	}
	var points []int
	for i, x := range s.X {
		if !v.Curve || i == len(s.X)-1 || x != s.X[i+1] { // a curve that jumps has its later value
			points = append(points, i)
		}
	}
	spell := func(a Axis, numbers []float64) string {
		var texts []string
		for _, i := range points {
			if i < len(numbers) {
				texts = append(texts, a.spell(numbers[i]))
			}
		}
		return strings.Join(texts, " ")
	}
	if v.Curve {
		p.X.Digits = max(p.X.Digits, 4) // which keeps its points apart
	}
	if s.Mark == Area {
		v.Top, s.Y = spell(p.Y, s.High), floats.SubTo(make([]float64, len(s.X)), s.High, s.Low)
		s.Low, s.High = nil, nil
	}
	v.X, v.Left, v.Right = spell(p.X, s.X), spell(p.X, s.Left), spell(p.X, s.Right)
	v.Y, v.Low, v.High = spell(p.Y, s.Y), spell(p.Y, s.Low), spell(p.Y, s.High)
	for _, i := range points {
		v.Names = append(v.Names, maths.Plain(p.nameOf(s, i)))
	}
	if slices.Max(append(v.Names, "")) == "" {
		v.Names = nil
	}
	return v
}

func (p Panel) nameOf(s Series, point int) string {
	switch {
	case s.Tags != nil:
		return s.Tags[point]
	case s.Methods != nil:
		return s.Methods[point]
	case p.Y.Rows > 0:
		return p.Y.Names[math.Round(s.Y[point])]
	case p.X.Categorical:
		return p.X.Names[s.X[point]]
	}
	return ""
}

func (a Axis) spell(value float64) string {
	if math.IsNaN(value) {
		return "-"
	} else if value == math.Trunc(value) && math.Abs(value) < 1e7 {
		return strconv.FormatFloat(value+0, 'f', 0, 64)
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', cmp.Or(a.Digits, 3), 64), 64)
	return strconv.FormatFloat(rounded, 'g', -1, 64)
}
