package figure

import (
	"hash/crc32"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Style is the look of a series. It is in the legend if it has a label.
type Style struct {
	Label  string
	Colour color.NRGBA
	// Variant picks the dashes and the symbol, so that colour is never the only difference.
	Variant int
}

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xff}
}

// The palette of Okabe and Ito, which readers with each kind of colour blindness can tell apart.
var (
	Vermilion = rgb(0xd55e00)
	Blue      = rgb(0x0072b2)
	Green     = rgb(0x009e73)
	Orange    = rgb(0xe69f00)
	Purple    = rgb(0xcc79a7)
	Sky       = rgb(0x56b4e9)
	Black     = rgb(0x000000)
	Grey      = rgb(0x999999)
)

var (
	builtinColours = map[string]color.NRGBA{
		"blossom": Vermilion, "blossom-plus": Black, "pes": Blue, "ei": Green, "direct": Orange, "cmaes": Purple, "random": Grey,
		// The stopping rules, which are drawn only beside the two BLOSSOMs.
		"stop=gain": Blue, "stop=pi": Sky, "stop=distance": Grey, "stop=ei": Green, "stop=gap": Orange, "stop=prb": Purple, "stop=emmr": rgb(0x332288),
	}
	// otherColours go to users' methods. All but the first are from Paul Tol's muted scheme.
	otherColours = []color.NRGBA{Sky, rgb(0x332288), rgb(0x999933), rgb(0x882255), rgb(0xaa4499), rgb(0x44aa99)}
)

// Styles gives each method the colour of its name, the same in every study, and
// numbers the methods that share one. Two users' names that would clash are moved apart.
func Styles(names, labels []string) []Style {
	styles, colours := make([]Style, len(names)), map[string]color.NRGBA{}
	var taken []color.NRGBA
	for i, name := range names {
		colour, known := builtinColours[name]
		if !known {
			colour, known = colours[name]
		}
		for k := 0; !known; k++ {
			colour = otherColours[(int(crc32.ChecksumIEEE([]byte(name))>>1)+k)%len(otherColours)]
			known = !slices.Contains(taken, colour) || k == len(otherColours)
		}
		colours[name], styles[i] = colour, Style{Label: labels[i], Colour: colour}
		for _, other := range taken {
			if other == colour {
				styles[i].Variant++
			}
		}
		taken = append(taken, colour)
	}
	return styles
}

var (
	dashes  = [][]vg.Length{nil, {5, 2}, {1.5, 1.5}, {6, 1.5, 1.5, 1.5}, {9, 2}, {3, 3}}
	symbols = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.PyramidGlyph{}, draw.BoxGlyph{}, draw.RingGlyph{}, draw.TriangleGlyph{}, draw.CrossGlyph{}}
)

func (s Style) line(width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: s.Colour, Width: width, Dashes: dashes[s.Variant%len(dashes)]}
}

func (s Style) symbol() draw.GlyphStyle {
	return draw.GlyphStyle{Color: s.Colour, Radius: 2.6, Shape: symbols[s.Variant%len(symbols)]}
}

func (s Style) pale() color.Color {
	s.Colour.A = 0x24
	return s.Colour
}
