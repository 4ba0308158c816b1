package catalogue

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

var errElsewhere = errors.New("it is Go code of the program that made the study, so only that program can run it")

// goInputs matches no stored run if the code has no version.
func goInputs(code study.GoCode) string {
	return fmt.Sprintf("%.8x", sha256.Sum256([]byte(cmp.Or(code.Version, rand.Text()))))
}

func goMethod(named Named, code study.GoCode) (Method, error) {
	method, given := code.Value.(methods.Method)
	if !given {
		return Method{}, errElsewhere
	}
	named.Inputs = goInputs(code)
	_, mayTakeSeveral := method.(methods.SearchFunc)
	return Method{Named: named, OneObjective: !mayTakeSeveral, New: func(context.Context) methods.Method { return method }}, nil
}

// goProblem is not exact, so that a value under the stated minimum corrects it, as for any of the user's problems.
func goProblem(named Named, code study.GoCode) (Problem, error) {
	p, given := code.Value.(problems.Problem)
	if !given {
		return Problem{}, errElsewhere
	}
	named.Inputs = goInputs(code)
	if !(math.Abs(p.Minimum) <= math.MaxFloat64) {
		p.Minimum = math.Inf(1) // which stands for unknown
	}
	several := func() bool { return p.Front != nil }
	return Problem{Named: named, Several: several,
		Dim: func() (int, error) { return len(p.Box()), nil }, Instance: func(seed uint64, _ int) Opener {
			return func(context.Context) (Objective, error) {
				objective := Open(p, seed)
				objective.Exact = nil
				return objective, nil
			}
		}}, nil
}
