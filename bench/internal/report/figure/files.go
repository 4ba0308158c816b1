package figure

import (
	"bytes"
	"cmp"
	"errors"
	"image"
	"image/color"
	"image/png"
	"iter"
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
	// The best compression takes twelve times as long as the default, and saves 8%.
	err := png.Encode(&out, withPalette(canvas.Image().(*image.RGBA)))
	return out.Bytes(), err
}

// withPalette keeps the commonest colours, which cuts a chart's file to a third.
// Colours are counted in bins, or the many shades of one smoothed edge would crowd out the rest.
func withPalette(full *image.RGBA) *image.Paletted {
	counts := map[color.RGBA]int{}
	for colour, length := range colourRuns(full) {
		counts[colour] += length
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
	indices := map[color.RGBA]uint8{}
	for colour := range counts {
		indices[colour] = uint8(palette.Index(colour))
	}
	out := image.NewPaletted(full.Rect, palette)
	out.Pix = out.Pix[:0]
	for colour, length := range colourRuns(full) {
		out.Pix = append(out.Pix, bytes.Repeat([]byte{indices[colour]}, length)...)
	}
	return out
}

// colourRuns yields each run of equal pixels with its length. A chart has far fewer runs than pixels.
func colourRuns(full *image.RGBA) iter.Seq2[color.RGBA, int] {
	return func(yield func(color.RGBA, int) bool) {
		for rest := full.Pix; len(rest) > 0; {
			pixel, length := [4]byte(rest), 1
			for 4*length < len(rest) && [4]byte(rest[4*length:]) == pixel {
				length++
			}
			if !yield(color.RGBA{pixel[0], pixel[1], pixel[2], 0xff}, length) {
				return
			}
			rest = rest[4*length:]
		}
	}
}
