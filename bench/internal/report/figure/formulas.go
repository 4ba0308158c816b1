package figure

import (
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/blossombench/blossombench/bench/internal/report/maths"
)

// formulaHandler sets text as gonum does, but with its superscripts and subscripts.
// gonum's own LaTeX handler has neither, and panics on what it does not know.
type formulaHandler struct{ text.Plain }

var typesetter = formulaHandler{text.Plain{Fonts: font.DefaultCache}}

// eachSpan visits the spans of a line with their faces and their offsets, and returns its width.
func eachSpan(line string, face font.Face, visit func(span string, face font.Face, offset vg.Point)) (width vg.Length) {
	const scriptSize = 0.75
	for _, span := range maths.Spans(line) {
		own := face
		if span.Script != maths.Baseline {
			own.Font.Size *= scriptSize
		}
		visit(span.Text, own, vg.Point{
			X: width, Y: face.Font.Size * map[maths.Script]vg.Length{maths.Superscript: 0.35, maths.Subscript: -0.2}[span.Script],
		})
		width += own.Width(span.Text)
	}
	return width
}

func lineWidth(line string, face font.Face) vg.Length {
	return eachSpan(line, face, func(string, font.Face, vg.Point) {})
}

func (h formulaHandler) Box(line string, f font.Font) (width, height, depth vg.Length) {
	extents := h.Extents(f)
	return lineWidth(line, h.Fonts.Lookup(f, f.Size)), extents.Ascent, extents.Descent
}

func (h formulaHandler) Draw(c vg.Canvas, words string, style text.Style, at vg.Point) {
	h.Plain.Draw(formulaCanvas{c, vg.Length(style.XAlign)}, words, style, at)
}

// formulaCanvas is given each line as it was typed, and aligned by that width.
type formulaCanvas struct {
	vg.Canvas
	alignment vg.Length
}

func (c formulaCanvas) FillString(face font.Face, at vg.Point, line string) {
	at.X += c.alignment * (lineWidth(line, face) - face.Width(line))
	eachSpan(line, face, func(span string, face font.Face, offset vg.Point) { c.Canvas.FillString(face, at.Add(offset), span) })
}
