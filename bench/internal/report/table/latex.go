package table

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// latexPreamble lets the file be compiled alone, or be \input after \begin{document},
// which is when \@nodocument becomes \relax.
const latexPreamble = `% Compile this file alone, or \input it in a document that uses booktabs.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\endblossomtable{}
  \def\endblossomtables{}
\else
  \documentclass{article}
  \usepackage[paperwidth=WIDTHin,margin=0.5in]{geometry}
  \usepackage{booktabs}
  \pagestyle{empty}
  \def\endblossomtable{\clearpage}
  \def\endblossomtables{\end{document}}
  \begin{document}
\fi
`

const (
	// textWidth, in inches, is about the least that a paper in two columns has.
	textWidth = 6.3
	// letterWidth, in points, is that of a digit in \footnotesize of a 10 pt class.
	letterWidth = 4.25
	// mostLines fit on a page with their caption.
	mostLines = 52
)

// Latex returns the tables in the paper's layout, with the labels tab:STUDY-1, tab:STUDY-2 and so on. A table that is wider
// than so many inches, or longer than a page, is split. With 0 inches, or over 4, they span both columns of a paper.
func Latex(tables []Table, study string, inches float64) string {
	environment, inches := "table*", cmp.Or(inches, textWidth)
	if inches <= 4 {
		environment = "table"
	}
	var out strings.Builder
	out.WriteString(strings.Replace(latexPreamble, "WIDTH", fmt.Sprint(inches+1.5), 1))
	r := ruler{room: int(inches*72/letterWidth) + 2, padding: 2, width: latexWidth} // the outer columns have half the padding
	for number, t := range tables {
		var parts []Table
		for _, narrow := range t.fit(r) {
			parts = append(parts, narrow.pages()...)
		}
		for i, part := range parts {
			caption, label := t.Title+". "+t.Note, fmt.Sprintf("tab:%s-%d", notInLabels.ReplaceAllString(study, "-"), number+1)
			if i > 0 {
				caption, label = t.Title+", continued.", fmt.Sprint(label, "-", i+1)
			}
			fmt.Fprintf(&out, "\n\\begin{%s}[tp]\n\\centering\n\\caption{%s}\n\\label{%s}\n", environment, latexText(caption), label)
			part.writeTabular(&out)
			fmt.Fprintf(&out, "\\end{%s}\n\\endblossomtable\n", environment)
		}
	}
	return out.String() + "\n\\endblossomtables\n"
}

var notInLabels = regexp.MustCompile(`[^A-Za-z0-9]+`)

// latexWidth is an estimate, in digits.
func latexWidth(c Cell) int {
	width := 1.6 * float64(len(powerOfTen.FindAllString(c.Text, -1)))
	for _, letter := range c.Text {
		switch {
		case !latexKnows(letter):
			width += 9
		case strings.ContainsRune(" .,:[]()il", letter):
			width += 0.7
		case unicode.IsUpper(letter) || strings.ContainsRune("mw=×±", letter):
			width += 1.55
		default:
			width++
		}
	}
	if c.Best {
		width *= 1.15
	}
	return int(math.Ceil(width))
}

// pages splits a long table.
func (t Table) pages() (pages []Table) {
	lines := mostLines
	for _, block := range t.Blocks {
		for i, row := range block.Rows {
			if lines >= mostLines {
				pages, lines = append(pages, Table{Header: t.Header}), 0
			}
			page := &pages[len(pages)-1]
			if i == 0 || lines == 0 {
				page.Begin(block.Title)
				lines += 2
			}
			page.Add(row...)
			lines += 1 + strings.Count(row[0].Text+row[min(1, len(row)-1)].Text, "\n")
		}
	}
	return pages
}

func (t Table) writeTabular(out *strings.Builder) {
	columns := []byte(strings.Repeat("l", len(t.Header)))
	for i := range columns {
		if t.holdsFigures(i) {
			columns[i] = 'r'
		}
	}
	row := func(cells []Cell, anchor string) {
		texts := spell(cells, func(c Cell) string { return latexText(c.Text) })
		for i, text := range texts {
			if strings.Contains(text, "\n") {
				text = fmt.Sprintf(`\begin{tabular}[%s]{@{}%c@{}}{}%s\end{tabular}`, anchor, columns[i], strings.ReplaceAll(text, "\n", `\\{}`))
			}
			if texts[i] = text; cells[i].Best {
				texts[i] = `\textbf{\boldmath ` + text + "}"
			}
		}
		// The braces keep a leading * or [ from being read as part of the line break before it.
		fmt.Fprintf(out, "{}%s \\\\\n", strings.Join(texts, " & "))
	}
	fmt.Fprintf(out, "\\smallskip\n\\footnotesize\n\\setlength{\\tabcolsep}{4pt}\n\\begin{tabular}{@{}%s@{}}\n\\toprule\n", columns)
	row(t.Header, "b")
	for _, block := range t.Blocks {
		out.WriteString("\\midrule\n")
		if block.Title != "" {
			fmt.Fprintf(out, "\\multicolumn{%d}{@{}l}{\\emph{%s}} \\\\\n", len(columns), latexText(block.Title))
		}
		for _, cells := range block.Rows {
			row(cells, "t")
		}
	}
	out.WriteString("\\bottomrule\n\\end{tabular}\n")
}

var latexSpellings = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'~': `\~{}`, '^': `\^{}`, '<': `$<$`, '>': `$>$`, '|': `$|$`, '`': "{}`",
	'×': `$\times$`, '≤': `$\leq$`, '≥': `$\geq$`, '±': `$\pm$`, '–': "--", '—': "---",
	'α': `$\alpha$`, 'β': `$\beta$`, 'δ': `$\delta$`, 'ε': `$\epsilon$`, 'λ': `$\lambda$`, 'μ': `$\mu$`, 'σ': `$\sigma$`,
}

// latexLetters are those outside ASCII that pdfLaTeX sets with no further package.
const latexLetters = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿŁłŒœŠšŽžČč"

func latexKnows(letter rune) bool {
	return letter < utf8.RuneSelf || latexSpellings[letter] != "" || strings.ContainsRune(latexLetters, letter)
}

// LatexCanSpell reports whether pdfLaTeX can set each letter of a label.
func LatexCanSpell(label string) bool {
	return !strings.ContainsFunc(label, func(letter rune) bool { return !latexKnows(letter) })
}

// powerOfTen matches a number that stands as a word. One within a spec is left as it is typed.
var powerOfTen = regexp.MustCompile(`(^|[\s\[(])(-?\d(?:\.\d+)?)e(?:\+|(-))?0*(\d+)\b`)

func latexText(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch spelling, special := latexSpellings[r]; {
		case special:
			out.WriteString(spelling)
		case latexKnows(r):
			out.WriteRune(r)
		default: // it would stop the compilation
			fmt.Fprintf(&out, "(%U)", r)
		}
	}
	return strings.ReplaceAll(powerOfTen.ReplaceAllString(out.String(), `$1$$$2{\times}10^{$3$4}$$`), `$1{\times}10`, `$10`)
}
