package table

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// latexPreamble lets the file be compiled alone, or be \input after \begin{document},
// which is when \@nodocument becomes \relax.
const latexPreamble = `%% Compile this file alone, or \input it in a document that uses booktabs.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\endblossomtables{}
\else
  \documentclass{article}
  \usepackage[paperwidth=%dpt,paperheight=%dpt,margin=30pt]{geometry}
  \usepackage{booktabs}
  \pagestyle{empty}
  \def\endblossomtables{\end{document}}
  \begin{document}
\fi
`

// Latex returns the tables in the paper's layout, on pages that are sized to fit them.
func Latex(tables []Table) string {
	var body strings.Builder
	width, height := 500, 300
	for _, t := range tables {
		t.writeLatex(&body)
		w, h := t.latexSize()
		width, height = max(width, w), max(height, h)
	}
	const largestPage = 16000 // TeX's limit on any length
	return fmt.Sprintf(latexPreamble, min(width, largestPage), min(height, largestPage)) + body.String() + "\n\\endblossomtables\n"
}

// latexSize is a generous estimate, in points, for a 10 pt font.
func (t Table) latexSize() (width, height int) {
	widths := make([]int, len(t.Header))
	measure := func(row []Cell) {
		for i, cell := range row {
			widths[i] = max(widths[i], 12+6*utf8.RuneCountInString(cell.Text))
		}
		height += 12
	}
	measure(t.Header)
	for _, block := range t.Blocks {
		height += 24
		for _, row := range block.Rows {
			measure(row)
		}
	}
	for _, w := range widths {
		width += w
	}
	return width + 60, height + 180 + len(t.Note)/6
}

func (t Table) writeLatex(out *strings.Builder) {
	row := func(cells []Cell) {
		// The braces keep a leading * or [ from being read as part of the line break before it.
		fmt.Fprintf(out, "{}%s \\\\\n", strings.Join(spell(cells, func(c Cell) string {
			if c.Best {
				return `\textbf{` + latexText(c.Text) + "}"
			}
			return latexText(c.Text)
		}), " & "))
	}
	columns := []byte(strings.Repeat("l", len(t.Header)))
	for i := range columns {
		if t.holdsFigures(i) {
			columns[i] = 'r'
		}
	}
	fmt.Fprintf(out, "\n\\begin{table}[htp]\n\\centering\n\\begin{tabular}{%s}\n\\toprule\n", columns)
	row(t.Header)
	out.WriteString("\\midrule\n")
	for _, block := range t.Blocks {
		if block.Title != "" {
			fmt.Fprintf(out, "& \\multicolumn{%d}{c}{%s} \\\\\n\\cmidrule(r){2-%d}\n", len(columns)-1, latexText(block.Title), len(columns))
		}
		for _, cells := range block.Rows {
			row(cells)
		}
	}
	fmt.Fprintf(out, "\\bottomrule\n\\end{tabular}\n\\caption{%s. %s}\n\\end{table}\n", latexText(t.Title), latexText(t.Note))
}

var latexSpellings = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'~': `\~{}`, '^': `\^{}`, '<': `$<$`, '>': `$>$`, '|': `$|$`, '`': "{}`",
	'×': `$\times$`, '≤': `$\leq$`, '≥': `$\geq$`, '±': `$\pm$`, '–': "--", '—': "---",
	'α': `$\alpha$`, 'β': `$\beta$`, 'δ': `$\delta$`, 'ε': `$\epsilon$`, 'λ': `$\lambda$`, 'μ': `$\mu$`, 'σ': `$\sigma$`,
}

// latexLetters are those outside ASCII that pdfLaTeX sets with no further package.
const latexLetters = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿŁłŒœŠšŽžČč"

func latexText(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch spelling, special := latexSpellings[r]; {
		case special:
			out.WriteString(spelling)
		case r < utf8.RuneSelf || strings.ContainsRune(latexLetters, r):
			out.WriteRune(r)
		default: // it would stop the compilation
			fmt.Fprintf(&out, "(%U)", r)
		}
	}
	return out.String()
}
