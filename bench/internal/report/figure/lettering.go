package figure

import (
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/blossombench/blossombench/bench/internal/report/maths"
)

var typeface = font.Font{Typeface: "Liberation", Variant: "Sans"}

// fontSizes are in points. None is under 7, the least that journals take: long text is wrapped, never shrunk.
type fontSizes struct{ title, label, tick vg.Length }

var (
	roomyFonts   = fontSizes{11, 9.5, 8.5}
	compactFonts = fontSizes{8.5, 8, 7}
)

func lettering(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.From(typeface, size), Handler: typesetter, YAlign: draw.YCenter}
}

// wrap breaks text into lines that fit. An ellipsis stands for the middle of a very long text.
func wrap(words string, size, room vg.Length) string {
	const maxLines = 3
	lines := maths.Wrap(words, func(line string) bool { return lettering(size).Width(line) <= room })
	if len(lines) > maxLines+1 {
		lines = slices.Replace(lines, maxLines-1, len(lines)-1, "…")
	}
	return strings.Join(lines, "\n")
}

// CanSpell reports whether the font of PNG and PDF files has each letter. It has Latin, Greek and Cyrillic.
func CanSpell(label string) bool {
	face := font.DefaultCache.Lookup(typeface, 10).Face
	return !strings.ContainsFunc(label, func(letter rune) bool {
		glyph, err := face.GlyphIndex(nil, letter)
		return glyph == 0 || err != nil
	})
}
