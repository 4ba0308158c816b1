package table

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
)

// latexPreamble lets the file be compiled alone, or be \input after \begin{document},
// which is when \@nodocument becomes \relax.
const latexPreamble = `% Compile this file alone, or \input it in a document that uses booktabs.
% With graphicx too, a table that is still too wide for the document is shrunk to fit.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\endblossomtable{}
  \def\endblossomtables{}
\else
  \documentclass{article}
  \usepackage[paperwidth=WIDTHin,margin=0.5in]{geometry}
  \usepackage{booktabs,graphicx}
  \pagestyle{empty}
  \def\endblossomtable{\clearpage}
  \def\endblossomtables{\end{document}}
  \begin{document}
\fi
\def\blossomfit#1{\sbox0{#1}\ifdefined\resizebox\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{#1}}\fi\fi\usebox0}
`

const (
	// textWidth, in inches, is about the least that a paper in two columns has.
	textWidth = 6.3
	// letterWidth, in points, is that of a digit in \footnotesize of a 10 pt class.
	letterWidth = 4.25
	// maxLines of \footnotesize fit on a page, where a line of the caption counts as captionLine of them.
	maxLines, captionLine = 54, 1.3
	// captionLetters fill an inch of a caption.
	captionLetters = 15
	// maxWaiting is fewer than the floats that LaTeX can hold back for later pages.
	maxWaiting = 16
)

// Latex returns the tables in the paper's layout, with the labels tab:STUDY-1, tab:STUDY-2 and so on. A table that is wider
// than so many inches, or longer than a page, is split. With 0 inches, or over 4, they span both columns of a paper.
func Latex(tables []Table, study string, inches float64) string {
	return latex(tables, inches, func(i int) string { return fmt.Sprint(study, "-", i+1) })
}

// Latex returns the table alone, with the label tab:STUDY-NAME.
func (t Table) Latex(study string, inches float64) string {
	return latex([]Table{t}, inches, func(int) string { return study + "-" + t.Name })
}

func latex(tables []Table, inches float64, name func(table int) string) string {
	environment, inches := "table*", cmp.Or(inches, textWidth)
	if inches <= 4 {
		environment = "table"
	}
	var out strings.Builder
	out.WriteString(strings.Replace(latexPreamble, "WIDTH", fmt.Sprint(inches+1.5), 1))
	r := ruler{room: int(inches*72/letterWidth) + 2, padding: 2, width: latexWidth, wholeWords: true} // the outer columns have half the padding
	floats := 0
	for number, t := range tables {
		var parts []Table
		for _, narrow := range t.fit(r) {
			parts = append(parts, narrow.pages(int(captionLine*(1+float64(len(t.Title+t.Note))/inches/captionLetters)))...)
		}
		for i, part := range parts {
			caption, label := t.Title+". "+t.Note, "tab:"+notInLabels.ReplaceAllString(name(number), "-")
			if i > 0 {
				caption, label = t.Title+", continued.", fmt.Sprint(label, "-", i+1)
			}
			fmt.Fprintf(&out, "\n\\begin{%s}[tp]\n\\centering\n\\caption[{%s}]{%s}\n\\label{%s}\n",
				environment, latexText(t.Title), latexText(caption), label)
			part.writeTabular(&out)
			fmt.Fprintf(&out, "\\end{%s}\n\\endblossomtable\n", environment)
			floats++
			if floats%maxWaiting == 0 {
				out.WriteString("\\clearpage\n")
			}
		}
	}
	return out.String() + "\n\\endblossomtables\n"
}

var notInLabels = regexp.MustCompile(`[^A-Za-z0-9]+`)

func height(row []Cell) (lines int) {
	for _, cell := range row {
		lines = max(lines, 1+strings.Count(cell.Text, "\n"))
	}
	return lines
}

// pages splits a long table, whose caption takes so many lines, as evenly as it can.
func (t Table) pages(caption int) []Table {
	pages := t.pagesOf(maxLines, caption)
	for room := maxLines - 1; len(pages) > 1 && room > maxLines/2 && len(t.pagesOf(room, caption)) == len(pages); room-- {
		pages = t.pagesOf(room, caption)
	}
	return pages
}

func (t Table) pagesOf(room, caption int) (pages []Table) {
	lines := room
	for _, block := range t.Blocks {
		title := min(len(block.Title), 2) // with its rule
		for i, row := range block.Rows {
			if lines+height(row)+title > room {
				pages, lines = append(pages, Table{Header: t.Header}), caption+height(t.Header)
				caption = 2 // it only says that the table goes on
			}
			page := &pages[len(pages)-1]
			if i == 0 || page.Blocks == nil {
				page.Begin(block.Title)
				lines += title
			}
			page.Add(row...)
			lines += height(row)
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
			texts[i] = text
			if cells[i].Best() {
				texts[i] = `\textbf{\boldmath ` + text + "}"
			}
		}
		// The braces keep a leading * or [ from being read as part of the line break before it.
		fmt.Fprintf(out, "{}%s \\\\\n", strings.Join(texts, " & "))
	}
	fmt.Fprintf(out, "\\smallskip\n\\footnotesize\n\\setlength{\\tabcolsep}{4pt}\n\\blossomfit{\\begin{tabular}{@{}%s@{}}\n\\toprule\n",
		columns)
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
	out.WriteString("\\bottomrule\n\\end{tabular}}\n")
}
