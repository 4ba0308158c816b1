package table

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/blossombench/blossombench/bench/internal/report/maths"
)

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

// latexText sets a text's formulas, which hold only what the package maths knows, and escapes the rest.
func latexText(text string) (set string) {
	for _, piece := range maths.Split(text) {
		if piece.Formula != nil {
			set += piece.Source
		} else {
			set += latexWords(piece.Source)
		}
	}
	return set
}

func latexWords(text string) string {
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

// latexWidth is an estimate, in digits.
func latexWidth(c Cell) int {
	width := 1.6 * float64(len(powerOfTen.FindAllString(c.Text, -1)))
	for _, letter := range maths.Plain(c.Text) {
		switch {
		case !latexKnows(letter) && strings.ContainsRune(c.Text, letter):
			width += 9
		case strings.ContainsRune(" .,:[]()il", letter):
			width += 0.7
		case unicode.IsUpper(letter) || strings.ContainsRune("mw=×±+<>−≤≥→", letter):
			width += 1.55
		default:
			width++
		}
	}
	if c.Best() {
		width *= 1.15
	}
	return int(math.Ceil(width))
}
