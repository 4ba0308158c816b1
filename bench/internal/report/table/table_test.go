package table

import (
	"math"
	"strings"
	"testing"
)

func TestTextStaysText(t *testing.T) {
	hostile := Table{Title: "T", Header: Texts("Problem", "tol=1e-4")}
	hostile.Add(Text(`=a|<b>*c*_\input{d}$%&漢`), Cell{Text: "-1e-05", Best: true})
	for format, c := range map[string][2]string{
		"terminal": {hostile.Terminal(), `=a|<b>*c*_\input{d}$%&漢 │ * -1e-05`},
		"Markdown": {hostile.Markdown(), `| =a\|&lt;b&gt;\*c\*\_\\input{d}\$%&amp;漢 | **-1e-05** |`},
		"LaTeX":    {Latex([]Table{hostile}), `{}=a$|$$<$b$>$*c*\_\textbackslash{}input\{d\}\$\%\&(U+6F22) & \textbf{-1e-05} \\`},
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
