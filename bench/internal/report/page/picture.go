package page

import (
	"cmp"
	"encoding/json"
	"encoding/xml"
	"html/template"
	"slices"
)

// Picture is a figure whose panels flow to the width of the window.
type Picture struct {
	Title        string `xml:"data-title,attr"`
	Caption      string `xml:"data-caption,attr"`
	Panels, Keys []Tile `xml:"-"`
	// Whole is set in their place for a figure of format 1, which has no tiles.
	Whole    template.HTML `xml:"-"`
	Problems string        `xml:"-"`
}

// Tile is a panel, or an entry of the legend.
type Tile struct {
	Width  float64 `xml:"width,attr"`
	Height float64 `xml:"height,attr"`
	Key    string  `xml:"data-key,attr"`
	Note   string  `xml:"data-note,attr"`
	// Problems is a list in JSON.
	Problems string `xml:"data-problems,attr"`
	Markup   string `xml:",innerxml"`
}

// Drawing is the tile's SVG. The page's policy keeps a stored figure from running a script.
func (t Tile) Drawing() template.HTML { return template.HTML(t.Markup) }

// Read makes a picture of an SVG file, from what that says about itself. It is nil if the file is damaged.
func Read(name, svg string) *Picture {
	var file struct {
		Picture
		Tiles       []Tile `xml:"svg"`
		Problem     string `xml:"data-problem,attr"`
		Description string `xml:"desc"`
	}
	if xml.Unmarshal([]byte(svg), &file) != nil {
		return nil
	}
	p := &file.Picture
	p.Title, p.Caption = cmp.Or(p.Title, name), cmp.Or(p.Caption, file.Description)
	for _, tile := range file.Tiles {
		if tile.Key != "" {
			p.Keys = append(p.Keys, tile)
		} else {
			p.Panels = append(p.Panels, tile)
		}
	}
	if p.Panels == nil {
		problems, _ := json.Marshal([]string{file.Problem}) // strings cannot fail
		p.Whole, p.Problems = template.HTML(svg), string(problems)
	}
	return p
}

// Absorb takes the panels of a picture with the same title and caption, and reports whether it did.
func (p *Picture) Absorb(other *Picture) bool {
	if p.Title != other.Title || p.Caption != other.Caption || other.Whole != "" {
		return false
	}
	p.Panels = append(p.Panels, other.Panels...)
	for _, key := range other.Keys {
		if !slices.ContainsFunc(p.Keys, func(own Tile) bool { return own.Key == key.Key }) {
			p.Keys = append(p.Keys, key)
		}
	}
	return true
}
