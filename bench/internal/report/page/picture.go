package page

import (
	"cmp"
	"encoding/json"
	"encoding/xml"
	"html/template"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/report/figure"
)

// Picture is a figure whose panels flow to the width of the window.
type Picture struct {
	Title        string `xml:"data-title,attr"`
	Caption      string `xml:"data-caption,attr"`
	Name         string `xml:"-"`
	Panels, Keys []Tile `xml:"-"`
	// Whole is set in their place for a figure of format 1, which has no tiles.
	Whole    template.HTML `xml:"-"`
	Problems string        `xml:"-"`
	// PDFs are those of the figures that it joins.
	PDFs []PDF `xml:"-"`
}

// PDF is a figure's file, and the labels of the problems that its panels show.
type PDF struct {
	Name, Content string
	Problems      []string
}

// Tile is a panel, or an entry of the legend.
type Tile struct {
	Width  float64 `xml:"width,attr"`
	Height float64 `xml:"height,attr"`
	Key    string  `xml:"data-key,attr"`
	Method string  `xml:"data-method,attr"`
	// Note says which marks hide others.
	Note string `xml:"data-note,attr"`
	// These are in JSON.
	Notes    string `xml:"data-notes,attr"`
	Problems string `xml:"data-problems,attr"`
	Methods  string `xml:"data-methods,attr"`
	Values   string `xml:"data-values,attr"`
	Markup   string `xml:",innerxml"`
}

// NotesByMethod are the panel's other notes.
func (t Tile) NotesByMethod() (notes map[string]string) {
	_ = json.Unmarshal([]byte(t.Notes), &notes) // an earlier release drew none
	return notes
}

// Drawing is the tile's SVG. The page's policy keeps a stored figure from running a script.
func (t Tile) Drawing() template.HTML { return template.HTML(t.Markup) }

// Draw makes a picture of a figure that has no files.
func Draw(f figure.Figure) *Picture { return Read(f.Name, string(f.SVG()), nil) }

// Read makes a picture of an SVG file, from what that says about itself. It is nil if the file is damaged.
func Read(name, svg string, pdf []byte) *Picture {
	var file struct {
		Picture
		Tiles       []Tile `xml:"svg"`
		Problem     string `xml:"data-problem,attr"`
		Description string `xml:"desc"`
	}
	if xml.Unmarshal([]byte(svg), &file) != nil {
		return nil
	}
	p, own := &file.Picture, PDF{Name: name, Content: string(pdf)}
	p.Name, p.Title, p.Caption = name, cmp.Or(p.Title, name), cmp.Or(p.Caption, file.Description)
	for _, tile := range file.Tiles {
		if tile.Key != "" {
			p.Keys = append(p.Keys, tile)
			continue
		}
		var problems []string
		_ = json.Unmarshal([]byte(tile.Problems), &problems) // a panel that pools them has none
		p.Panels, own.Problems = append(p.Panels, tile), append(own.Problems, problems...)
	}
	if p.Panels == nil {
		problems, _ := json.Marshal([]string{file.Problem}) // strings cannot fail
		p.Whole, p.Problems = template.HTML(svg), string(problems)
	}
	own.Problems = slices.Compact(own.Problems)
	if pdf != nil {
		p.PDFs = []PDF{own}
	}
	return p
}

// HasValues is false of a figure that an earlier release drew, in which a page can find no method to hide.
func (p *Picture) HasValues() bool { return len(p.Panels) > 0 && p.Panels[0].Values != "" }

// Absorb takes the panels of a picture with the same title and caption, and reports whether it did.
func (p *Picture) Absorb(other *Picture) bool {
	if p.Title != other.Title || p.Caption != other.Caption || other.Whole != "" {
		return false
	}
	p.Name, _, _ = strings.Cut(p.Name, "-") // the rest named one problem
	p.Panels, p.PDFs = append(p.Panels, other.Panels...), append(p.PDFs, other.PDFs...)
	for _, key := range other.Keys {
		if !slices.ContainsFunc(p.Keys, func(own Tile) bool { return own.Key == key.Key }) {
			p.Keys = append(p.Keys, key)
		}
	}
	return true
}
