package figure

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/blossombench/blossombench/bench/internal/study"
)

func TestAwkwardDataAndLabelsAreDrawnTheSameEachTime(t *testing.T) {
	const label = `</text><script>"&σ 漢 🙂 (\`
	for _, y := range [][]float64{{0, 0, 0}, {1, 1, 1}, {math.NaN(), math.Inf(1), 1e-300}, {1e300, 1, 0}, nil} {
		series := Series{Style: Style{Label: label, Colour: Blue}, X: []float64{1, 2, 3}, Y: y, Low: y, High: y}
		f := Figure{Caption: label, Panels: []Panel{{Title: label, Y: Axis{Log: true}, Series: []Series{series}, Strip: &Panel{}}}}
		files, err := f.Files()
		if again, _ := f.Files(); err != nil || !reflect.DeepEqual(files, again) {
			t.Fatalf("%v: the files vary, or %v", y, err)
		}
		var svg struct {
			Caption string   `xml:"desc"`
			Texts   []string `xml:"svg>g>g>text"`
		}
		if err := xml.Unmarshal(files["svg"], &svg); err != nil || svg.Caption != label || !slices.Contains(svg.Texts, label) || bytes.Contains(files["svg"], []byte("NaN")) {
			t.Errorf("%v: the SVG holds %+v, error %v", y, svg, err)
		}
		if _, err := png.Decode(bytes.NewReader(files["png"])); err != nil || !bytes.HasPrefix(files["pdf"], []byte("%PDF")) {
			t.Errorf("%v: the PNG or the PDF is unreadable: %v", y, err)
		}
	}
}

func TestAColourStaysWithItsMethod(t *testing.T) {
	styles := func(names ...string) []Style {
		var own []study.Colour
		for _, name := range names {
			own = append(own, map[string]study.Colour{"ei": study.Green, "blossom": study.Vermilion}[name])
		}
		return Styles(names, names, own)
	}
	a, b := styles("ei", "blossom", "mine", "blossom"), styles("mine", "blossom")
	if a[1] != b[1] || a[2].Colour != b[0].Colour || a[3].Colour != a[1].Colour || a[3].Variant == a[1].Variant {
		t.Errorf("%v and %v", a, b)
	}
	for i, style := range styles("a", "b", "c", "d", "e", "f") {
		if style.Variant != 0 {
			t.Errorf("name %d shares its colour", i)
		}
	}
}

func TestSimplifyKeepsCorners(t *testing.T) {
	line := []vg.Point{{X: 0}, {X: 1, Y: 0.01}, {X: 2}, {X: 3, Y: 5}, {X: 4}, {X: 5}, {X: 6}}
	if got := simplify(line); !slices.Equal(got, []vg.Point{line[0], line[2], line[3], line[4], line[6]}) {
		t.Error(got)
	}
}

func flat(label string, y float64) Series {
	return Series{Style: Style{Label: label, Colour: Blue}, X: []float64{0, 1}, Y: []float64{y, y}}
}

func TestAColumnHasNoSmallText(t *testing.T) {
	long := strings.Repeat("blossom:model=paper:", 6)
	for _, panels := range []int{1, 8} {
		panel := Panel{Title: long, X: Axis{Label: long}, Series: []Series{flat(long, 1)}, Strip: &Panel{}}
		files, err := Figure{Width: 3.3, Panels: slices.Repeat([]Panel{panel}, panels)}.Files()
		sizes := regexp.MustCompile(`font-size:([\d.]+)px`).FindAllSubmatch(files["svg"], -1)
		if err != nil || len(sizes) == 0 || !bytes.Contains(files["svg"], []byte(`width="237.6pt"`)) {
			t.Fatalf("%.200s, %v", files["svg"], err)
		}
		for _, size := range sizes {
			if points, _ := strconv.ParseFloat(string(size[1]), 64); points < 7 {
				t.Errorf("%d panels have text of %v pt", panels, points)
			}
		}
	}
}

func TestWhatIsHiddenIsAnnounced(t *testing.T) {
	dot := Series{Mark: Points, X: []float64{0.5}, Y: []float64{0.5}, Tags: []string{"1e-3"}}
	files, _ := Figure{Panels: []Panel{{Title: "P", Series: []Series{flat("a", 0), flat("b", 1), flat("c", 1e-4), dot, dot}}}}.Files()
	if want := "<desc> P: " + movedNote + " Largely hidden: a under c.</desc>"; !bytes.Contains(files["svg"], []byte(want)) || bytes.Count(files["svg"], []byte(">1e-3<")) != 2 {
		t.Errorf("%.500s", files["svg"])
	}
}

func TestSettingsOfOneMethodDifferInGrey(t *testing.T) {
	names, drawn := slices.Repeat([]string{"cmaes"}, 24), map[string]bool{}
	for _, style := range Styles(names, names, make([]study.Colour, len(names))) {
		style.Colour, style.Variant, style.Label = Black, 0, ""
		drawn[string(Figure{Panels: []Panel{{Series: []Series{{Style: style, X: []float64{0}, Y: []float64{0}}}}}}.SVG())] = true
	}
	if len(drawn) != len(names) {
		t.Errorf("%d symbols for %d settings", len(drawn), len(names))
	}
}

func TestALegendStaysInTheFigureAndOffTheOtherPanels(t *testing.T) {
	panel := Panel{Series: []Series{flat("a", 0), flat(`a longer label, $\tau_0$`, 1)}}
	for _, place := range Places {
		l, keys := Figure{Width: 6, Legend: place, Panels: []Panel{panel, panel}}.layout(), 0
		for _, key := range l.tiles[2:] {
			within := func(r vg.Rectangle) bool {
				return key.Min.X >= r.Min.X && key.Max.X <= r.Max.X && key.Min.Y >= r.Min.Y && key.Max.Y <= r.Max.Y
			}
			first, second := l.tiles[0].Rectangle, l.tiles[1].Rectangle
			keys++
			if !within(vg.Rectangle{Max: vg.Point{X: l.width, Y: l.height}}) || within(second) || within(first) != strings.Contains(string(place), "-") {
				t.Errorf("%s: a key is at %v", place, key.Rectangle)
			}
		}
		if math.Abs(float64(l.width-6*vg.Inch)) > 1e-9 || (keys == 2) == (place == Nowhere) {
			t.Errorf("%s: %d keys in %v points", place, keys, l.width)
		}
	}
}

func TestTheFontSaysWhatItLacks(t *testing.T) {
	if !CanSpell("Пример, σ ≤ 1") || CanSpell("例") {
		t.Error("it has Cyrillic and Greek, and no Chinese")
	}
}
