package figure

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html"
	"maps"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/blossombench/blossombench/bench/internal/report/maths"
)

var (
	// svgFont is repeated by vgsvg on every label. We name the font once, with stand-ins.
	svgFont = regexp.MustCompile(`style="font-family:Liberation Sans;font-variant:[a-z]*;font-weight:normal;font-style:normal;`)
	// A path needs no more than tenths of a point.
	svgPath, spareDigits = regexp.MustCompile(`<path d="[^"]*"`), regexp.MustCompile(`(\.\d)\d+`)
)

// SVG returns only that file.
func (f Figure) SVG() []byte { return f.layout().svg(f) }

// attribute is left out if its text is empty.
func attribute(name, text string) string {
	if text == "" {
		return ""
	}
	return fmt.Sprintf(` data-%s="%s"`, name, html.EscapeString(text))
}

func listAttribute(name string, labels []string) string {
	if labels == nil {
		return ""
	}
	list, _ := json.Marshal(labels) // strings cannot fail
	return attribute(name, string(list))
}

func (t *tile) attributes() string {
	if t.panel == nil {
		return attribute("key", t.key.Label) + listAttribute("methods", t.key.methods())
	}
	values, _ := json.Marshal(t.values()) // only an axis that is too long to measure fails, and then the page gives no values
	notes, _ := json.Marshal(t.panel.Notes)
	return listAttribute("problems", t.panel.Problems) + attribute("method", t.panel.Method) + attribute("notes", string(notes)) +
		attribute("note", strings.Join(t.overlaps, " ")) + attribute("values", string(values))
}

// svg nests a picture for each tile, and labels it and its layers. All that a page needs to arrange
// the panels, to pick a problem, to hide a method or to give a value thus travels in the file.
func (l *layout) svg(f Figure) []byte {
	caption := f.Caption
	var tiles []byte
	for _, t := range l.tiles {
		if t.panel != nil {
			if note := strings.Join(append(slices.Sorted(maps.Values(t.panel.Notes)), t.overlaps...), " "); note != "" {
				caption += " " + strings.TrimPrefix(t.panel.Title+": ", ": ") + note
			}
		}
		tiles = fmt.Appendf(tiles, `<svg x="%.2f" y="%.2f" width="%.2f" height="%.2f" overflow="visible"%s>`+"\n"+`<g transform="scale(1, -1) translate(0, -%.2[4]f)">`+"\n%[6]s</g>\n</svg>\n",
			t.Min.X, l.height-t.Max.Y, t.Size().X, t.Size().Y, t.attributes(), t.svg())
	}
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%.6gpt" height="%.6gpt" viewBox="0 0 %.6[1]g %.6[2]g" `+
		`font-family="Liberation Sans, Arial, Helvetica, sans-serif" role="img" xml:space="preserve" data-title="%s" data-caption="%s">`+"\n<desc>%s</desc>\n"+
		`<rect width="100%%" height="100%%" fill="white"/>`+"\n%s</svg>\n",
		l.width.Points(), l.height.Points(), html.EscapeString(f.Title), html.EscapeString(f.Caption), html.EscapeString(maths.Plain(caption)), tiles)
}

func (t *tile) svg() (out []byte) {
	for _, layer := range t.layers() {
		var whole bytes.Buffer
		canvas := vgsvg.New(t.Size().X, t.Size().Y)
		layer.draw(t.on(canvas))
		_, _ = canvas.WriteTo(&whole) // a buffer takes every write
		_, body, _ := bytes.Cut(whole.Bytes(), []byte("<g "))
		_, body, _ = bytes.Cut(body, []byte("\n"))
		body = bytes.TrimSuffix(bytes.TrimSpace(body), []byte("</svg>")) // its last </g> closes our group
		out = fmt.Appendf(out, "<g%s>\n%s", listAttribute("methods", layer.methods), body)
	}
	out = svgPath.ReplaceAllFunc(out, func(path []byte) []byte { return spareDigits.ReplaceAll(path, []byte("$1")) })
	return svgFont.ReplaceAll(out, []byte(`style="`))
}
