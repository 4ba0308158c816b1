// Package maths finds simple mathematics in a label, between dollar signs as in LaTeX. Whatever it does not know stays text,
// so a price keeps its dollars and a label can run no command.
package maths

import (
	"cmp"
	"regexp"
	"strings"
	"unicode/utf8"
)

// Script says where a span stands.
type Script int

// The places.
const (
	Baseline Script = iota
	Superscript
	Subscript
)

// Span is some letters at one height.
type Span struct {
	Text   string
	Script Script
}

// Piece is a stretch of a text: a formula with its dollar signs, or plain text.
type Piece struct {
	Source string
	// Formula is nil for plain text.
	Formula []Span
}

// As in Pandoc, a formula has no space just inside its dollar signs, and no digit just after.
var candidate = regexp.MustCompile(`^\$[^\s$](?:[^$]*[^\s$])?\$`)

// Split parts a text into its formulas and the rest.
func Split(text string) (pieces []Piece) {
	start := 0
	for at := 0; at < len(text); at++ {
		if text[at] != '$' {
			continue
		}
		source := candidate.FindString(text[at:])
		end := at + len(source)
		if source == "" || end < len(text) && '0' <= text[end] && text[end] <= '9' {
			continue
		}
		if formula := parse(source[1 : len(source)-1]); formula != nil {
			pieces = append(pieces, Piece{Source: text[start:at]}, Piece{source, formula})
			start, at = end, end-1
		}
	}
	return append(pieces, Piece{Source: text[start:]})
}

var symbols = map[string]string{
	"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ε",
	"varepsilon": "ε", "zeta": "ζ", "eta": "η", "theta": "θ", "iota": "ι",
	"kappa": "κ", "lambda": "λ", "mu": "μ", "nu": "ν", "xi": "ξ", "pi": "π", "rho": "ρ", "sigma": "σ", "tau": "τ", "upsilon": "υ", "phi": "φ",
	"varphi": "φ", "chi": "χ", "psi": "ψ", "omega": "ω", "Gamma": "Γ", "Delta": "Δ", "Theta": "Θ", "Lambda": "Λ", "Xi": "Ξ", "Pi": "Π",
	"Sigma": "Σ", "Phi": "Φ", "Psi": "Ψ", "Omega": "Ω", "times": "×", "cdot": "·", "pm": "±", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥",
	"ne": "≠", "neq": "≠", "approx": "≈", "to": "→", "infty": "∞", "ell": "ℓ", "log": "log", "ln": "ln", "max": "max", "min": "min", ",": " ",
}

const atom = `\\mathrm\{[A-Za-z0-9]+\}|\\[A-Za-z]+|\\,|[A-Za-z0-9 +\-=<>()\[\],./|*:;!]`

var (
	atoms = regexp.MustCompile(atom)
	term  = regexp.MustCompile(`^([_^]?)(` + atom + `|\{(?:` + atom + `)+\})`)
)

// parse returns nil for anything that is not a simple formula, or that LaTeX would refuse.
func parse(source string) (spans []Span) {
	scripts := "" // those that the last symbol has
	for source != "" {
		match := term.FindStringSubmatch(source)
		if match == nil || match[1] != "" && (strings.Contains(scripts, match[1]) || !fitsAScript(match[2])) {
			return nil
		}
		span := Span{Script: map[string]Script{"^": Superscript, "_": Subscript}[match[1]]}
		for _, part := range atoms.FindAllString(match[2], -1) {
			spelt := spell(part)
			span.Text += spelt
			if spelt == "" {
				return nil
			}
		}
		scripts += match[1]
		if match[1] == "" && match[2] != " " {
			scripts = ""
		}
		if last := len(spans) - 1; last >= 0 && spans[last].Script == span.Script {
			spans[last].Text += span.Text
		} else {
			spans = append(spans, span)
		}
		source = source[len(match[0]):]
	}
	return spans
}

// fitsAScript is false of a space or an operator's name, which LaTeX takes after ^ or _ only in braces.
func fitsAScript(text string) bool {
	return text[0] == '{' || strings.HasPrefix(text, `\mathrm`) ||
		utf8.RuneCountInString(strings.TrimSpace(spell(text))) == 1 && !strings.HasPrefix(text, `\ne`)
}

func spell(atom string) string {
	if name, upright := strings.CutPrefix(atom, `\mathrm{`); upright {
		return strings.TrimSuffix(name, "}")
	} else if name, isCommand := strings.CutPrefix(atom, `\`); isCommand {
		return symbols[name]
	}
	return strings.ReplaceAll(atom, "-", "−")
}

// Spans lays out a whole text.
func Spans(text string) (spans []Span) {
	for _, piece := range Split(text) {
		spans = append(spans, piece.Formula...)
		if piece.Formula == nil && piece.Source != "" {
			spans = append(spans, Span{Text: piece.Source})
		}
	}
	return spans
}

// Plain spells a text for a terminal, as in τ=10^−4.
func Plain(text string) (plain string) {
	for _, span := range Spans(text) {
		plain += map[Script]string{Superscript: "^", Subscript: "_"}[span.Script] + span.Text
	}
	return plain
}

// Unbreakable lists the parts of a text between which a line may end: each letter, and each whole formula.
func Unbreakable(text string) (parts []string) {
	for _, piece := range Split(text) {
		if piece.Formula != nil {
			parts = append(parts, piece.Source)
		} else {
			parts = append(parts, strings.Split(piece.Source, "")...)
		}
	}
	return parts
}

// Wrap breaks text into lines that fit, at a space or after a spec's colon if it can, and never within a formula.
func Wrap(text string, fits func(line string) bool) (lines []string) {
	for rest := Unbreakable(text); len(rest) > 0; {
		end, soft := 1, 0
		for ; end < len(rest); end++ {
			if rest[end] == " " || rest[end-1] == ":" {
				soft = end
			}
			if !fits(strings.Join(rest[:end+1], "")) {
				end = cmp.Or(soft, end)
				break
			}
		}
		lines = append(lines, strings.TrimSpace(strings.Join(rest[:end], "")))
		for rest = rest[end:]; len(rest) > 0 && rest[0] == " "; {
			rest = rest[1:]
		}
	}
	return lines
}
