// Package page writes one HTML file, which needs no other file and no network. Its script only shows, hides, sorts and saves.
package page

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"html/template"
	"regexp"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/report/maths"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/shell"
)

var (
	//go:embed page.html
	source string
	//go:embed page.css
	style string
	//go:embed script
	scripts embed.FS

	layout = template.Must(template.New("page").Funcs(template.FuncMap{
		"typeset": typeset, "plain": maths.Plain, "grid": gridOf, "json": asJSON, "download": download,
	}).Parse(source))
)

// Page opens with its answer and its terms, and then lists its other sections.
type Page struct {
	Title string
	// Terms each have a word and its meaning.
	Terms [][2]string
	// Sections begin with an answer.
	Sections []Section
	// Selection is nil if a reader has nothing to pick.
	Selection *Selection
	Origin    Origin
}

// Section is an answer, a table or a picture.
type Section struct {
	Answer  *Answer
	Table   *table.Table
	Picture *Picture
	// Latex, if not empty, is the table's file.
	Latex string

	// Part is the same for the sections that stand in for each other, each under its own Choice of problems.
	Part, Choice string
	// EachProblem and EachMethod are set if it stays true without some problems, and without some methods.
	EachProblem, EachMethod bool
}

// Answer is what came out, in sentences.
type Answer struct {
	Introduction string
	Lines        []string
	// Sooner has the verdicts at smaller budgets, from which a reader may choose.
	Sooner []Sooner
	Note   string
}

// Sooner is the verdict within a budget.
type Sooner struct {
	Budget string
	Lines  []string
}

// Title is that of its table or its picture.
func (s Section) Title() string {
	switch {
	case s.Table != nil:
		return s.Table.Title
	case s.Picture != nil:
		return s.Picture.Title
	}
	return "Summary"
}

// Selection is what a reader can pick, and what the command for her choice needs.
type Selection struct {
	Methods []Method `json:"methods"`
	// Choices begin with all the problems, which has no label.
	Choices []Choice `json:"choices"`
	// Anchors are sets of methods. Without one from each, the runs would be cut at other budgets, so no number holds.
	Anchors [][]string `json:"anchors"`
	Flags   []string   `json:"flags"`
}

// Method has the label that the page shows, and the Item that names it in the list of --methods.
type Method struct {
	Label string `json:"label"`
	Item  string `json:"item"`
}

// Choice is some problems, with their labels. List is their value of --problems, or empty for all of the study's.
type Choice struct {
	Label    string   `json:"label"`
	Specs    []string `json:"-"`
	Problems []string `json:"problems"`
	List     string   `json:"list"`
}

// Origin says where the data came from.
type Origin struct {
	// Words are the arguments of "bench run", after the study's manifest if Manifest is set. For a journal, they are its whole command.
	Words    []string `json:"words"`
	Manifest bool     `json:"manifest"`
	// Folder leads from the page to the study.
	Folder string `json:"folder"`
	Note   string `json:"-"`
}

// Command is the origin's, as it would be typed in the page's folder. The script completes it.
func (p Page) Command() string {
	switch o := p.Origin; {
	case p.Selection == nil || o.Words == nil:
		return shell.Join(o.Words...)
	case o.Manifest:
		return "bench run " + shell.Join(append([]string{o.Folder + "/manifest.json"}, o.Words...)...)
	default:
		return "bench run " + shell.Join(o.Words...)
	}
}

// numbered is a section with its place on the page.
type numbered struct {
	Section
	Number int
}

// partition returns the sections for all the problems, and those of each other choice as HTML. The
// script unpacks these from gzip and base64, in which they take a fifth of the room.
func (p Page) partition() (whole []numbered, others string, err error) {
	byChoice := map[string]string{}
	for i, section := range p.Sections {
		if section.Choice == "" {
			whole = append(whole, numbered{section, i})
			continue
		}
		var html strings.Builder
		err = errors.Join(err, layout.ExecuteTemplate(&html, "section", numbered{section, i}))
		byChoice[section.Choice] += html.String()
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	encoder := json.NewEncoder(packer)
	encoder.SetEscapeHTML(false)
	err = errors.Join(err, encoder.Encode(byChoice), packer.Close())
	return whole, base64.URLEncoding.EncodeToString(packed.Bytes()), err // the template would escape each + of the usual alphabet
}

// HTML returns the file.
func (p Page) HTML() ([]byte, error) {
	var script []byte
	for _, name := range []string{"common", "tables", "values", "save", "selection"} {
		text, _ := scripts.ReadFile("script/" + name + ".js")
		script = append(script, bytes.ReplaceAll(text, []byte("\r"), nil)...) // a browser would drop them, and then find another digest
	}
	// The policy lets only this script run, even if a stored figure has been tampered with.
	digest := sha256.Sum256(script)
	whole, others, err := p.partition()
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = layout.Execute(&out, struct {
		Page
		Whole                []numbered
		Others, ScriptDigest string
		Style                template.CSS
		Script               template.JS
	}{p, whole, others, base64.StdEncoding.EncodeToString(digest[:]), template.CSS(style), template.JS(script)})
	return out.Bytes(), err
}

// smallNumber is one that a browser would break after its minus sign.
var smallNumber = regexp.MustCompile(`\b[\d.]+e-\d+`)

// typeset escapes a text, and raises or lowers what its formulas ask for.
func typeset(text string) template.HTML {
	var out strings.Builder
	for _, span := range maths.Spans(text) {
		tags := map[maths.Script][2]string{maths.Superscript: {"<sup>", "</sup>"}, maths.Subscript: {"<sub>", "</sub>"}}[span.Script]
		out.WriteString(tags[0] + smallNumber.ReplaceAllString(template.HTMLEscapeString(span.Text), `<span class="number">$0</span>`) + tags[1])
	}
	return template.HTML(out.String())
}

func asJSON(value any) (string, error) {
	text, err := json.Marshal(value)
	return string(text), err
}

// download is a link that holds its file.
func download(content string) template.HTMLAttr {
	return template.HTMLAttr(`href="data:application/octet-stream;base64,` + base64.StdEncoding.EncodeToString([]byte(content)) + `"`)
}
