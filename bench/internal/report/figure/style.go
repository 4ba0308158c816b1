package figure

import (
	"hash/crc32"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/blossombench/blossombench/bench/internal/study"
)

// Style is the look of a series. It is in the legend if it has a label.
type Style struct {
	Label string
	// Method is the label of the method that it stands for, if any, by which a page hides it.
	Method string
	Colour color.NRGBA
	// Variant picks the dashes. With the Symbol, colour is never the only difference.
	Variant, Symbol int
}

// Paint converts a colour.
func Paint(c study.Colour) color.NRGBA {
	return color.NRGBA{uint8(c >> 24), uint8(c >> 16), uint8(c >> 8), uint8(c)}
}

// The palette.
var (
	Vermilion = Paint(study.Vermilion)
	Blue      = Paint(study.Blue)
	Green     = Paint(study.Green)
	Orange    = Paint(study.Orange)
	Purple    = Paint(study.Purple)
	Sky       = Paint(study.Sky)
	Black     = Paint(study.Black)
	Grey      = Paint(study.Grey)
)

// otherColours go to users' methods. All but the first are from Paul Tol's muted scheme.
var otherColours = []color.NRGBA{Sky, Paint(0x332288ff), Paint(0x999933ff), Paint(0x882255ff), Paint(0xaa4499ff), Paint(0x44aa99ff)}

// Styles gives each method its own colour, or else one for its name, the same in every study. Methods
// that share one get other dashes, and shades too if they are many. Two users' names that would clash are moved apart.
func Styles(names, labels []string, own []study.Colour) []Style {
	styles, colours := make([]Style, len(names)), map[string]color.NRGBA{}
	var taken []color.NRGBA
	for i, name := range names {
		colour, known := Paint(own[i]), own[i] != 0
		if !known {
			colour, known = colours[name]
		}
		for k := 0; !known; k++ {
			colour = otherColours[(int(crc32.ChecksumIEEE([]byte(name))>>1)+k)%len(otherColours)]
			known = !slices.Contains(taken, colour) || k == len(otherColours)
		}
		colours[name], styles[i] = colour, Style{Label: labels[i], Colour: colour, Symbol: i}
		for _, other := range taken {
			if other == colour {
				styles[i].Variant++
			}
		}
		taken = append(taken, colour)
	}
	for i, style := range styles {
		if kin := len(slices.DeleteFunc(slices.Clone(taken), func(c color.NRGBA) bool { return c != style.Colour })); kin > len(dashes) {
			styles[i].Colour = Shade(style.Colour, 1.2*float64(style.Variant)/float64(kin-1)-0.75)
		}
	}
	return styles
}

// Shade goes from black at -1, through the colour itself, to white at 1.
func Shade(c color.NRGBA, by float64) color.NRGBA {
	mix := func(level uint8) uint8 { return uint8(float64(level)*(1-math.Abs(by)) + 255*max(by, 0)) }
	return color.NRGBA{mix(c.R), mix(c.G), mix(c.B), c.A}
}

// dashes are five, which shares no factor with the 24 symbols, so 120 settings of a method all differ.
var dashes = [][]vg.Length{nil, {5, 2}, {1.5, 1.5}, {6, 1.5, 1.5, 1.5}, {3, 3}}

func (s Style) line(width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: s.Colour, Width: width, Dashes: dashes[s.Variant%len(dashes)]}
}

func (s Style) pale() color.Color {
	s.Colour.A = 0x24
	return s.Colour
}
