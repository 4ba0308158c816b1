package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/xml"
	"html/template"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/shell"
	"github.com/blossombench/blossombench/bench/internal/store"
)

var (
	//go:embed page/page.html
	pageSource string
	//go:embed page/page.css
	pageStyle string
	//go:embed page/page.js
	pageScript string

	pageTemplate = template.Must(template.New("page").Funcs(template.FuncMap{"kind": kindName, "long": isLong}).Parse(pageSource))
)

// isLong folds a table that would bury what follows it.
func isLong(t table.Table) bool {
	rows := 0
	for _, block := range t.Blocks {
		rows += len(block.Rows)
	}
	return rows > 60
}

func kindName(cell table.Cell) string {
	return map[table.Kind]string{table.Figure: "figure", table.Words: "words", table.Problem: "problem", table.Method: "method"}[cell.Kind]
}

// picture is a figure's SVG file, with what the file says about itself.
type picture struct {
	Problem string        `xml:"data-problem,attr"`
	Caption string        `xml:"desc"`
	SVG     template.HTML `xml:"-"`
}

// page is report.html, which needs no other file and no network.
func (r *results) page(tables []table.Table, drawings []string) ([]byte, error) {
	// The policy lets only this script run, even if a stored figure has been tampered with.
	digest := sha256.Sum256([]byte(pageScript))
	data := struct {
		Title, Command, ScriptDigest string
		Manifest                     store.Manifest
		Problems, Methods            []string
		Tables                       []table.Table
		Pictures                     []picture
		Style                        template.CSS
		Script                       template.JS
	}{
		Title: r.title(), Command: r.command(), ScriptDigest: base64.StdEncoding.EncodeToString(digest[:]),
		Manifest: r.folder.Provenance(), Tables: tables, Style: template.CSS(pageStyle), Script: template.JS(pageScript),
	}
	for _, problem := range r.Problems {
		data.Problems = append(data.Problems, r.Label(problem))
	}
	for _, method := range r.Methods {
		data.Methods = append(data.Methods, r.Label(method))
	}
	for _, svg := range drawings {
		if p := (picture{SVG: template.HTML(svg)}); xml.Unmarshal([]byte(svg), &p) == nil {
			data.Pictures = append(data.Pictures, p)
		}
	}
	var out bytes.Buffer
	err := pageTemplate.Execute(&out, data)
	return out.Bytes(), err
}

// command makes the same runs.csv again.
func (r *results) command() string {
	data := ""
	if slices.ContainsFunc(r.Problems, func(problem string) bool { return r.traits[problem].NeedsData }) {
		data = " --data FILE"
	}
	if r.Dir != "" || r.Imports != nil || r.Large() { // flags cannot name the user's own programs or an import, and would be too many
		return "go run ./bench run THIS_FOLDER/manifest.json --out again" + data
	}
	budget := "--budget"
	if r.BudgetPerDim != 0 {
		budget = "--budget-per-dim"
	}
	return "go run ./bench " + shell.Join("run", "--methods", strings.Join(r.Methods, ","), "--problems", strings.Join(r.Problems, ","),
		"--reps", strconv.Itoa(r.Reps), "--seed", strconv.FormatUint(r.Seed, 10), budget, strconv.Itoa(r.Budget+r.BudgetPerDim)) + data
}
