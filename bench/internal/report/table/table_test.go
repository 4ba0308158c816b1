package table

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
)

func TestTextStaysText(t *testing.T) {
	hostile := Table{Title: "T", Header: Texts("Problem", "tol=1e-4")}
	hostile.Add(Text(`=a|<b>*c*_\input{d}$%&漢`), Cell{Text: "-1e-05", Rank: 1})
	for format, c := range map[string][2]string{
		"terminal": {hostile.Terminal(0), `=a|<b>*c*_\input{d}$%&漢 │ * -1e-05`},
		"Markdown": {hostile.Markdown(), `| =a\|&lt;b&gt;\*c\*\_\\input{d}\$%&amp;漢 | **-1e-05** |`},
		"LaTeX":    {hostile.Latex("s", 0), `{}=a$|$$<$b$>$*c*\_\textbackslash{}input\{d\}\$\%\&(U+6F22) & \textbf{\boldmath $-1{\times}10^{-5}$} \\`},
		"CSV":      {string(hostile.CSV()), `'=a|<b>*c*_\input{d}$%&漢,-1e-05`},
	} {
		if !strings.Contains(c[0], c[1]) || !strings.Contains(c[0], "tol=1e-4") {
			t.Errorf("%s lacks %s:\n%s", format, c[1], c[0])
		}
	}
}

func TestFormat(t *testing.T) {
	for want, value := range map[string]float64{"3.32e-14": 3.321e-14, "0.107": 0.1071, "74.6": 74.5625, "1000": 999.9, "12346": 12345.6, "-": math.NaN(), "0": 0} {
		if got := Format(value); got != want {
			t.Errorf("%v is %s, want %s", value, got, want)
		}
	}
}

func TestATableFitsTheTerminalAndLosesNoFigure(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	word := func() string {
		return strings.Repeat([]string{"a", "key=1:", "漢", "two words "}[rng.IntN(4)], 1+rng.IntN(20))
	}
	for range 50 {
		wide, columns := Table{Title: word(), Note: word(), Header: Texts("Problem", "Method")}, 50+rng.IntN(100)
		row := Texts(word(), word())
		for i := range 1 + rng.IntN(10) {
			wide.Header, row = append(wide.Header, Text(word())), append(row, Cell{Text: fmt.Sprintf("%d.25e-14", i), Rank: i + 1})
		}
		wide.Add(row...)
		text := wide.Terminal(columns)
		for line := range strings.Lines(text) {
			if twwidth.Width(strings.TrimSpace(line)) > columns {
				t.Fatalf("over %d columns:\n%s", columns, text)
			}
		}
		for _, cell := range row[2:] {
			if strings.Count(text, cell.Text) != 1 {
				t.Fatalf("%s is not there once:\n%s", cell.Text, text)
			}
		}
	}
}

func TestLatexSetsPowersOfTenButNotWithinASpec(t *testing.T) {
	got := latexText("3.32e-14 [1e-05, 2e+07] at tol=1e-4, or 1e-12.")
	if want := `$3.32{\times}10^{-14}$ [$10^{-5}$, $2{\times}10^{7}$] at tol=1e-4, or $10^{-12}$.`; got != want {
		t.Error(got)
	}
}

func TestASpreadsheetGetsAColumnForEachNumber(t *testing.T) {
	mixed := Table{Header: Texts("Problem", "a, b", "Hits")}
	mixed.Begin("=x")
	mixed.Add(Text("p"), Spelt(Format, 2, 1, 3).Remarked("1 failed"), OutOf(3, 16))
	mixed.Begin("y")
	mixed.Add(Text("q"), Number(math.NaN()), OutOf(0, 2))
	want := "Measure,Problem,\"a, b\",\"a, b low\",\"a, b high\",Hits,Hits of\n'=x,p,2 (1 failed),1,3,3,16\ny,q,-,,,0,2\n"
	if got := string(mixed.SplitCSV()); got != want {
		t.Error(got)
	}
}

func TestLatexKeepsWordsAndFormulasWhole(t *testing.T) {
	names := []string{"Pharmacokinetics", "Goldstein-Price", "BLOSSOM-plus", `$\tau = 10^{-4}$`}
	wide, row := Table{Header: Texts("Problem")}, Texts(names[0]+" "+names[1])
	for range 8 {
		wide.Header, row = append(wide.Header, Text(names[2]+" "+names[3])), append(row, Number(1.25e-14))
	}
	wide.Add(row...)
	text := wide.Latex("s", 3.3)
	for i, name := range names {
		if count := strings.Count(text, name); count == 0 || i >= 2 && count != 8 {
			t.Errorf("%s is whole %d times in\n%s", name, count, text)
		}
	}
}
