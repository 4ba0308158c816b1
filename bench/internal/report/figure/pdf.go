package figure

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas replaces gonum's, which embeds a whole font in every file and can
// spell only code page 1252. It writes PDF's operators, whose axes are those of vg.
type pdfCanvas struct {
	doc    *fpdf.Fpdf
	height vg.Length
}

func (l *layout) pdf() ([]byte, error) {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: l.width.Points(), Ht: l.height.Points()}})
	// Fixed dates and a fixed order give equal figures equal bytes.
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetCatalogSort(true)
	doc.AddUTF8FontFromBytes("sans", "", slices.Clone(liberationsansregular.TTF))
	doc.AddPage()
	doc.SetFont("sans", "", 10)
	doc.SetLineCapStyle("butt")
	doc.SetLineJoinStyle("round")
	l.paint(pdfCanvas{doc, l.height})
	var out bytes.Buffer
	err := doc.Output(&out)
	return out.Bytes(), err
}

func (c pdfCanvas) emit(format string, args ...any) { c.doc.RawWriteStr(fmt.Sprintf(format, args...)) }

func (c pdfCanvas) Push()                        { c.emit("q") }
func (c pdfCanvas) Pop()                         { c.emit("Q") }
func (c pdfCanvas) SetLineWidth(width vg.Length) { c.emit("%.2f w", width) }
func (c pdfCanvas) Translate(by vg.Point)        { c.emit("1 0 0 1 %.2f %.2f cm", by.X, by.Y) }
func (c pdfCanvas) Scale(x, y float64)           { c.emit("%f 0 0 %f 0 0 cm", x, y) }
func (c pdfCanvas) Stroke(path vg.Path)          { c.paint(path, "S") }
func (c pdfCanvas) Fill(path vg.Path)            { c.paint(path, "f") }

func (c pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.emit("%.2f %.2f d", pattern, offset) // Go prints a slice as PDF spells an array
}

func (c pdfCanvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.emit("%f %f %f %f 0 0 cm", cos, sin, -sin, cos)
}

func (c pdfCanvas) SetColor(colour color.Color) {
	v := color.NRGBAModel.Convert(colour).(color.NRGBA)
	c.emit("%.3f %.3f %.3f rg %.3[1]f %.3f %.3f RG", float64(v.R)/255, float64(v.G)/255, float64(v.B)/255)
	c.doc.SetAlpha(float64(v.A)/255, "Normal")
}

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.doc.SetFontSize(face.Font.Size.Points())
	c.doc.Text(at.X.Points(), (c.height - at.Y).Points(), strings.Map(func(r rune) rune {
		if r > 0xffff { // beyond what fpdf can encode
			return '?'
		}
		return r
	}, text))
}

func (c pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("a figure cannot hold an image")
}

func (c pdfCanvas) paint(path vg.Path, operator string) {
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			c.emit("%.2f %.2f m", part.Pos.X, part.Pos.Y)
		case vg.LineComp:
			c.emit("%.2f %.2f l", part.Pos.X, part.Pos.Y)
		case vg.CloseComp:
			c.emit("h")
		default:
			c.doc.SetErrorf("a figure cannot hold a curve")
		}
	}
	c.emit("%s", operator)
}
