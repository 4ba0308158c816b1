package ground

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Shared is some methods, and problems that every one of them ran.
type Shared struct {
	Methods, Problems []string
	// Budget is the least that any of them was given on any of these problems.
	Budget int
	// LeftOut says which methods and problems are not among these, and why. It is empty if all are.
	LeftOut string
}

// Needs says which runs a measure can use.
type Needs func(trace.Run) bool

// Rows is for a measure of how runs ended.
func Rows(trace.Run) bool { return true }

// Curves is for a measure of how runs went.
func Curves(run trace.Run) bool { return run.Curves != nil }

// Across finds the ground for a number that is taken over several problems. While the methods share none
// of them, the one that has the fewest is set apart.
func (g *Ground) Across(problems []string, usable Needs) Shared {
	ran := func(problem, method string) bool { return slices.ContainsFunc(g.Cell(problem, method), usable) }
	s := Shared{Methods: slices.Clone(g.study.Methods), Budget: math.MaxInt}
	counts := map[string]int{}
	for _, method := range s.Methods {
		counts[method] = len(slices.DeleteFunc(slices.Clone(problems), func(problem string) bool { return !ran(problem, method) }))
	}
	for len(s.Methods) > 0 {
		s.Problems = slices.DeleteFunc(slices.Clone(problems), func(problem string) bool {
			return slices.ContainsFunc(s.Methods, func(method string) bool { return !ran(problem, method) })
		})
		if len(s.Problems) > 0 {
			break
		}
		fewest := 0
		for i, method := range s.Methods {
			if counts[method] <= counts[s.Methods[fewest]] {
				fewest = i
			}
		}
		s.Methods = slices.Delete(s.Methods, fewest, fewest+1)
	}
	for _, problem := range s.Problems {
		s.Budget = min(s.Budget, g.budgets[problem])
	}
	s.LeftOut = g.leftOut(s, len(problems), counts)
	return s
}

func (g *Ground) leftOut(s Shared, problems int, counts map[string]int) string {
	var short, apart, absent, sentences []string
	for _, method := range g.study.Methods {
		switch label := g.study.Label(method); {
		case counts[method] == 0:
			absent = append(absent, label)
		case !slices.Contains(s.Methods, method):
			apart = append(apart, label)
		case counts[method] < problems:
			short = append(short, fmt.Sprintf("%s has only %d", label, counts[method]))
		}
	}
	if short != nil {
		sentences = append(sentences, fmt.Sprintf("the methods are compared on the %d of the %d problems that they share, since %s.",
			len(s.Problems), problems, strings.Join(short, "; ")))
	}
	if apart != nil {
		sentences = append(sentences, "these are set apart, since they share no problem with all the others: "+strings.Join(apart, "; ")+".")
	}
	if absent != nil {
		sentences = append(sentences, "these are left out, for want of runs: "+strings.Join(absent, "; ")+".")
	}
	for i := 1; i < len(sentences); i++ {
		sentences[i] = "T" + sentences[i][1:]
	}
	return strings.Join(sentences, " ")
}

// Note is LeftOut as a sentence that follows others, and begins with where it applies, such as "In 5-D".
// It is empty if nothing was left out.
func (s Shared) Note(where string) string {
	if s.LeftOut == "" {
		return ""
	}
	return " " + where + ", " + s.LeftOut
}
