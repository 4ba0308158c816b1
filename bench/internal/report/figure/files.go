package figure

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/png"
	"maps"
	"regexp"
	"slices"

	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Files returns the figure's file for each extension: svg, png and pdf.
func (f Figure) Files() (map[string][]byte, error) {
	l := f.layout()
	raster, badPNG := l.png()
	document, badPDF := l.pdf()
	return map[string][]byte{"svg": l.svg(f), "png": raster, "pdf": document}, errors.Join(badPNG, badPDF)
}

// svgFont is repeated by vgsvg on every label. We name the font once, with stand-ins.
var svgFont = regexp.MustCompile(`style="font-family:Liberation Sans;font-variant:[a-z]*;font-weight:normal;font-style:normal;`)

// svg draws each layer apart and labels it, so that a page can hide a method.
// The caption and the problem travel in the file, so a page needs nothing else.
func (l *layout) svg(f Figure) []byte {
	out := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%gpt" height="%gpt" viewBox="0 0 %[1]g %[2]g" `+
		`font-family="Liberation Sans, Arial, Helvetica, sans-serif" role="img" data-problem="%s">`+"\n<desc>%s</desc>\n"+
		`<rect width="100%%" height="100%%" fill="white"/>`+"\n"+`<g transform="scale(1, -1) translate(0, -%[2]g)">`+"\n",
		l.width.Points(), l.height.Points(), html.EscapeString(f.Problem), html.EscapeString(f.Caption))
	for _, layer := range l.layers() {
		var whole bytes.Buffer
		canvas := vgsvg.New(l.width, l.height)
		layer.draw(canvas)
		_, _ = canvas.WriteTo(&whole) // a buffer takes every write
		_, body, _ := bytes.Cut(whole.Bytes(), []byte("<g "))
		_, body, _ = bytes.Cut(body, []byte("\n"))
		body = bytes.TrimSuffix(bytes.TrimSpace(body), []byte("</svg>")) // its last </g> closes our group
		out = fmt.Appendf(out, "<g data-label=\"%s\">\n%s", html.EscapeString(layer.label), body)
	}
	return append(svgFont.ReplaceAll(out, []byte(`style="`)), "</g>\n</svg>\n"...)
}

func (l *layout) png() ([]byte, error) {
	dpi := 180
	if l.width > 2*loneWidth {
		dpi = 130
	}
	canvas := vgimg.NewWith(vgimg.UseWH(l.width, l.height), vgimg.UseDPI(dpi), vgimg.UseBackgroundColor(color.White))
	for _, layer := range l.layers() {
		layer.draw(canvas)
	}
	var out bytes.Buffer
	err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&out, withPalette(canvas.Image().(*image.RGBA)))
	return out.Bytes(), err
}

// withPalette keeps the commonest colours, which cuts a chart's file to a third.
// Colours are counted in bins, or the many shades of one smoothed edge would crowd out the rest.
func withPalette(full *image.RGBA) *image.Paletted {
	counts := map[color.RGBA]int{}
	for i := 0; i < len(full.Pix); i += 4 {
		counts[color.RGBA{full.Pix[i], full.Pix[i+1], full.Pix[i+2], 0xff}]++
	}
	pack := func(c color.RGBA, shift int) int { return int(c.R>>shift)<<16 | int(c.G>>shift)<<8 | int(c.B>>shift) }
	commonest := slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int { return cmp.Or(counts[b]-counts[a], pack(a, 0)-pack(b, 0)) })
	var palette color.Palette
	used := map[int]bool{}
	for place, colour := range commonest {
		if len(palette) < 256 && (place < 48 || !used[pack(colour, 4)]) {
			palette, used[pack(colour, 4)] = append(palette, colour), true
		}
	}
	for colour := range counts {
		counts[colour] = palette.Index(colour)
	}
	out := image.NewPaletted(full.Rect, palette)
	for i := range out.Pix {
		out.Pix[i] = uint8(counts[color.RGBA{full.Pix[4*i], full.Pix[4*i+1], full.Pix[4*i+2], 0xff}])
	}
	return out
}
