package report

import (
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/report/page"
	"github.com/blossombench/blossombench/bench/internal/report/sections"
)

// maxChoices bounds the problems for which a page has its pooled parts made again, at about 8 kB each.
const maxChoices = 200

// page is report.html. It computes nothing when a reader selects. What pools problems is made here for each choice
// of them, by the code that a view would run, and what compares methods is marked to be hidden with any of them.
func (s subject) page(lead string, tables []tabled, pictures []drawn) ([]byte, error) {
	parts := arrange(lead, tables, pictures)
	selection := s.selection()
	p := page.Page{Title: s.title(), Terms: sections.Terms(s.View), Selection: &selection, Origin: s.origin()}

	made := make([][][]page.Section, len(selection.Choices))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, choice := range selection.Choices {
		if i == 0 || len(choice.Specs) > 1 || len(s.Problems) <= maxChoices {
			group.Go(func() error {
				made[i] = s.only(choice.Specs).sectionsOf(choice, parts)
				return nil
			})
		}
	}
	_ = group.Wait() // none fails
	for part := range made[0] {
		for _, ofChoice := range made {
			if ofChoice != nil {
				p.Sections = append(p.Sections, ofChoice[part]...)
			}
		}
	}
	return p.HTML()
}

// pagePart is a table or some pictures, as they are for all the problems.
type pagePart struct {
	sections.Part
	whole []page.Section
}

// arrange puts first the tables that answer for the paper, then the leading figure and the
// headline tables, the other figures, and the other tables.
func arrange(lead string, tables []tabled, pictures []drawn) []pagePart {
	var opening, leading, headlines, figures, others []pagePart
	for _, t := range tables {
		switch part := (pagePart{t.Part, []page.Section{{Table: &t.table}}}); {
		case t.Opens && t.Headline:
			headlines = slices.Insert(headlines, 0, part)
		case t.Opens:
			opening = append(opening, part)
		case t.Headline:
			headlines = append(headlines, part)
		default:
			others = append(others, part)
		}
	}
	for _, d := range pictures {
		part := pagePart{Part: d.Part}
		for _, picture := range d.pictures {
			part.whole = append(part.whole, page.Section{Picture: picture})
		}
		if d.Name == lead {
			leading = append(leading, part)
		} else {
			figures = append(figures, part)
		}
	}
	return slices.Concat(opening, leading, headlines, figures, others)
}

// sectionsOf returns the answer and then each part, for one choice of problems.
func (s subject) sectionsOf(choice page.Choice, parts []pagePart) [][]page.Section {
	answer := s.answer()
	all := [][]page.Section{{{Part: "answer", Answer: &answer, Choice: choice.Label}}}

	// A method that lacks problems takes them out of the others' pooled numbers.
	even := s.Ground.Across(s.Problems, ground.Rows).LeftOut == "" &&
		(s.Suites() == nil || s.Ground.Across(s.Problems, ground.Curves).LeftOut == "")
	for i, part := range parts {
		made, eachProblem := slices.Clone(part.whole), part.Scope&sections.EachProblem != 0
		if choice.Label != "" {
			made = s.again(part.Part)
		}
		for j, section := range made {
			made[j].Part, made[j].Choice, made[j].EachProblem = fmt.Sprint(i), choice.Label, eachProblem
			made[j].EachMethod = part.Scope&sections.EachMethod != 0 &&
				(eachProblem || even) && (section.Picture == nil || section.Picture.HasValues())
			if section.Table != nil {
				made[j].Latex = section.Table.Latex(s.Name, s.asked.Width)
			}
		}
		all = append(all, made)
	}
	return all
}

// again makes a part that pools problems, for those in view.
func (s subject) again(part sections.Part) (made []page.Section) {
	switch {
	case part.Scope&sections.EachProblem != 0:
	case part.Table != nil:
		if t := s.table(part); t.Blocks != nil {
			made = append(made, page.Section{Table: &t})
		}
	case part.OfOneProblem || len(s.Problems) > 1:
		for _, f := range s.scoped(part).figures(part) {
			made = append(made, page.Section{Picture: page.Draw(f)})
		}
	}
	return made
}
