package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/report/page"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/shell"
)

// page is report.html: the answer, the headline tables, the pictures, and the other tables.
func (r *results) page(headlines, others []table.Table, pictures []*page.Picture) ([]byte, error) {
	made := r.folder.Provenance()
	p := page.Page{
		Title: r.title(), Command: r.command(), Problems: r.labels(r.Problems), Methods: r.labels(r.Methods),
		Provenance: fmt.Sprintf("That command makes these runs again. Code %s, %s, %s, %s.", strings.Join(made.Code, " "), made.Machine.Go, made.Machine.System, made.Machine.CPU),
	}
	if p.Answer, p.Note = r.answer(); len(pictures) > 0 {
		p.Lead, pictures = pictures[0], pictures[1:]
	}
	for _, t := range headlines {
		if section := (page.Section{Table: &t}); t.Name == publishedName {
			p.Sections = slices.Insert(p.Sections, 0, section)
		} else {
			p.Sections = append(p.Sections, section)
		}
	}
	for _, picture := range pictures {
		p.Sections = append(p.Sections, page.Section{Picture: picture})
	}
	for _, t := range others {
		p.Sections = append(p.Sections, page.Section{Table: &t})
	}
	return p.HTML()
}

// command makes the same runs.csv again.
func (r *results) command() string {
	data := ""
	if slices.ContainsFunc(r.Problems, func(problem string) bool { return r.traits[problem].NeedsData }) {
		data = " --data FILE"
	}
	if r.Batch > 1 {
		data += fmt.Sprint(" --batch ", r.Batch)
	}
	if r.Dir != "" || r.Imports != nil || r.Parts != nil || r.Large() { // flags cannot name the user's own programs or an import, and would be too many
		return "go run ./bench run THIS_FOLDER/manifest.json --out again" + data
	}
	budget := "--budget"
	if r.BudgetPerDim != 0 {
		budget = "--budget-per-dim"
	}
	return "go run ./bench " + shell.Join("run", "--methods", strings.Join(r.Methods, ","), "--problems", strings.Join(r.Problems, ","),
		"--reps", strconv.Itoa(r.Reps), "--seed", strconv.FormatUint(r.Seed, 10), budget, strconv.Itoa(r.Budget+r.BudgetPerDim)) + data
}
