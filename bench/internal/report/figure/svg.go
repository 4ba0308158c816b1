package figure

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html"
	"regexp"
	"strings"

	"gonum.org/v1/plot/vg/vgsvg"
)

var (
	// svgFont is repeated by vgsvg on every label. We name the font once, with stand-ins.
	svgFont = regexp.MustCompile(`style="font-family:Liberation Sans;font-variant:[a-z]*;font-weight:normal;font-style:normal;`)
	// A path needs no more than tenths of a point.
	svgPath, spareDigits = regexp.MustCompile(`<path d="[^"]*"`), regexp.MustCompile(`(\.\d)\d+`)
)

// SVG returns only that file.
func (f Figure) SVG() []byte { return f.layout().svg(f) }

// svg nests a picture for each tile, and labels it and its layers. All that a page needs to
// arrange the panels, to pick a problem or to hide a method thus travels in the file.
func (l *layout) svg(f Figure) []byte {
	caption := f.Caption
	var tiles []byte
	for _, t := range l.tiles {
		about := fmt.Sprintf(`data-key="%s"`, html.EscapeString(t.label))
		if t.panel != nil {
			note := strings.Join(t.notes, " ")
			problems, _ := json.Marshal(append([]string{}, t.panel.Problems...)) // strings cannot fail
			if about = fmt.Sprintf(`data-problems="%s" data-note="%s"`, html.EscapeString(string(problems)), html.EscapeString(note)); note != "" {
				caption += " " + strings.TrimPrefix(t.panel.Title+": ", ": ") + note
			}
		}
		tiles = fmt.Appendf(tiles, `<svg x="%.2f" y="%.2f" width="%.2f" height="%.2f" overflow="visible" %s>`+"\n"+`<g transform="scale(1, -1) translate(0, -%.2[4]f)">`+"\n%[6]s</g>\n</svg>\n",
			t.Min.X, l.height-t.Max.Y, t.Size().X, t.Size().Y, about, t.svg())
	}
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%.6gpt" height="%.6gpt" viewBox="0 0 %.6[1]g %.6[2]g" `+
		`font-family="Liberation Sans, Arial, Helvetica, sans-serif" role="img" data-title="%s" data-caption="%s">`+"\n<desc>%s</desc>\n"+
		`<rect width="100%%" height="100%%" fill="white"/>`+"\n%s</svg>\n",
		l.width.Points(), l.height.Points(), html.EscapeString(f.Title), html.EscapeString(f.Caption), html.EscapeString(caption), tiles)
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
		out = fmt.Appendf(out, "<g data-label=\"%s\">\n%s", html.EscapeString(layer.label), body)
	}
	out = svgPath.ReplaceAllFunc(out, func(path []byte) []byte { return spareDigits.ReplaceAll(path, []byte("$1")) })
	return svgFont.ReplaceAll(out, []byte(`style="`))
}
