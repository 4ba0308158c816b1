package figure

import (
	"bytes"
	"cmp"
	"errors"
	"image"
	"image/color"
	"image/png"
	"maps"
	"slices"

	"gonum.org/v1/plot/vg/vgimg"
)

// Files returns the figure's file for each extension: svg, png and pdf.
func (f Figure) Files() (map[string][]byte, error) {
	l := f.layout()
	raster, badPNG := l.png()
	document, badPDF := l.pdf()
	return map[string][]byte{"svg": l.svg(f), "png": raster, "pdf": document}, errors.Join(badPNG, badPDF)
}

func (l *layout) png() ([]byte, error) {
	dpi := 180
	if l.width > 2*loneWidth {
		dpi = 130
	} else if l.width < loneWidth {
		dpi = 300
	}
	canvas := vgimg.NewWith(vgimg.UseWH(l.width, l.height), vgimg.UseDPI(dpi), vgimg.UseBackgroundColor(color.White))
	l.paint(canvas)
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
