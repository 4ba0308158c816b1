package runner

import (
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/bench/internal/outside/python"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

// Each file of testdata/golden pins one revision of a method or a problem. It has a line for each run, with a
// digest of its whole trace. The methods face objectives of this file and the problems its points, so that no
// revision depends on another.

var pin = flag.Bool("pin", false, "add the golden traces that are missing; none is ever changed")

// goldenSpecs are tried besides each name alone and with each choice of each key.
var goldenSpecs = map[string][]string{
	"blossom": {"blossom:target=1e-2", "blossom:target=0"}, "blossom-plus": {"blossom-plus:target=1e-3", "blossom-plus:batch=4", "blossom-plus:async=true:batch=4"},
	"ei": {"ei:stop=pi:tol=1e-3"}, "pes": {"pes:stop=gain:tol=0.3"}, "direct": {"direct:epsilon=0.1", "direct:batch=4"}, "random": {"random:batch=4"},
	"cmaes":  {"cmaes:restarts=2:tolfun=1e-3", "cmaes:sigma=0.1:population=12", "cmaes:batch=4"},
	"branin": {"branin:noise=0.5"}, "bbob": {"bbob:dim=5", "bbob:dim=40:f=21:instance=1000"},
	"gpdraw": {"gpdraw:dim=1", "gpdraw:dim=3:lengthscale=0.5"},
}

func specsOf(entry catalogue.Entry) []string {
	specs := append([]string{entry.Name}, goldenSpecs[entry.Name]...)
	for _, key := range entry.Keys {
		if key.Name == "dim" && goldenSpecs[entry.Name] == nil {
			specs = append(specs, entry.Name+":dim=5")
		}
		for _, choice := range key.Choices[min(1, len(key.Choices)):] {
			specs = append(specs, entry.Name+":"+key.Name+"="+choice)
		}
	}
	expanded, _ := catalogue.Catalogue{}.Expand(specs)
	return expanded
}

// goldenObjectives convert each product, which keeps the compiler from fusing it with a sum.
var goldenObjectives = map[string]problems.Problem{
	"two-wells": {Lower: []float64{-2, -1}, Upper: []float64{2, 2}, Minimum: -1, F: func(x []float64) float64 {
		return square(square(x[0])-1) + float64(0.1*x[0]) + square(x[1]-float64(0.3*x[0]))
	}},
	"holed-edge": {Lower: []float64{0, 0, 0}, Upper: []float64{1, 1, 1}, Minimum: 0, F: func(x []float64) float64 {
		if x[0] > 0.85 {
			return math.NaN()
		}
		return square(x[0]-0.3) + square(x[1]-x[0]) + square(x[2]+0.2)
	}},
	"penalised": {Lower: []float64{-2, -2}, Upper: []float64{2, 2}, Minimum: 0, F: func(x []float64) float64 {
		if x[0]+x[1] > 0.9 {
			return 1e30
		}
		return square(x[0]-0.7) + square(x[1]+0.3)
	}},
	"mixed": {Axes: axes.Box{
		{Scale: axes.Log, Lower: 1e-3, Upper: 10}, {Scale: axes.Int, Lower: -3, Upper: 4}, {Scale: axes.LogInt, Lower: 1, Upper: 500}, {Categories: []string{"a", "b", "c"}},
	}, F: func(x []float64) float64 {
		return square(x[0]-0.5) + square(x[1]-1) + square(x[2]/20-1) + []float64{1, 2, 0}[int(x[3])]
	}},
	"noisy": {Lower: []float64{-1, -1}, Upper: []float64{2, 2}, F: bowl, Noisy: func(x []float64, s uint64) float64 { return bowl(x) + float64(0.1*seed.New(s, 0).NormFloat64()) }},
	"constrained": {Lower: []float64{-1, -1}, Upper: []float64{2, 2}, Minimum: 0.5, F: bowl, Constraints: 2, G: func(x []float64) []float64 {
		return []float64{1 - x[0] - x[1], 1000 * (x[0] - 1)}
	}},
	"fit": {Lower: []float64{-2, -1}, Upper: []float64{2, 2}, Residuals: func(x []float64) []float64 {
		return []float64{square(x[0]) - 1, x[1] - float64(0.3*x[0]), float64(0.1*x[0]) + 0.5, x[1]}
	}},
	"pair": {Lower: []float64{-1, -1}, Upper: []float64{2, 2}, Front: &problems.Front{Reference: []float64{2, 2}, Hypervolume: 10.0 / 3, F: func(x []float64) []float64 {
		return []float64{bowl(x), square(x[0]-1) + square(x[1]-1)}
	}}},
	"line": {Lower: []float64{-1}, Upper: []float64{3}, Minimum: -1, F: func(x []float64) float64 { return square(square(x[0]-1)-1) + float64(0.2*x[0]) }},
}

func bowl(x []float64) float64 { return square(x[0]) + square(x[1]) }

func square(x float64) float64 { return float64(x * x) }

func goldenProblem(name string) *catalogue.Problem {
	p := goldenObjectives[name]
	var open catalogue.Opener = func(context.Context) (catalogue.Objective, error) { return catalogue.Open(p, 1), nil }
	return &catalogue.Problem{Named: catalogue.Named{Spec: name, Identity: name}, Instance: func(uint64, int) catalogue.Opener { return open }}
}

// lattice visits fixed points of the box.
type lattice struct {
	task methods.Task
	step int
}

func (lattice) Start(task methods.Task) (methods.Optimizer, error) { return &lattice{task: task}, nil }
func (l *lattice) Tell(float64)                                    { l.step++ }
func (l *lattice) Status() methods.Status                          { return methods.Status{} }

func (l *lattice) Ask() (x []float64, ok bool) {
	for i, lower := range l.task.Lower {
		x = append(x, min(l.task.Upper[i], lower+(l.task.Upper[i]-lower)*float64(l.step*(2*i+7)%41)/40))
	}
	return x, true
}

func goldenLine(t *testing.T, method *catalogue.Method, problem *catalogue.Problem, budget int) (line string) {
	job := plan.Job{Problem: problem, Rep: 1, Methods: []*catalogue.Method{method}}
	if err := runJob(t.Context(), job, plan.Plan{Study: study.Study{Seed: 7, Budget: budget}}, methods.Task{Threads: 1}, func(run *trace.Trace) error {
		sum, phases := sha256.New(), []string{}
		for _, step := range run.History {
			fmt.Fprintln(sum, step.X, step.Y(), step.Recommendation, step.Value, step.Diagnostics)
			if step.Round > 0 {
				fmt.Fprintln(sum, step.Round)
			}
			if !slices.Contains(phases, step.Phase) {
				phases = append(phases, step.Phase)
			}
		}
		if run.Failed() {
			t.Errorf("%v failed: %s", run.Key, run.Detail)
		}
		line = fmt.Sprintf("%s on %s, budget %d: %d steps %v, %s, value %v, minimum %v, trace %.8x",
			method.Spec, problem.Spec, budget, run.Steps, phases, run.Stop, run.Value, run.Minimum, sum.Sum(nil))
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return line
}

func holdToGolden(t *testing.T, entry catalogue.Entry, lines func(spec string) []string) {
	t.Parallel()
	path := fmt.Sprintf("testdata/golden/%s-%d.txt", entry.Name, entry.Revision)
	raw, _ := os.ReadFile(path)
	pinned := strings.Split(string(raw), "\n")
	for _, spec := range specsOf(entry) {
		for _, line := range lines(spec) {
			run, _, _ := strings.Cut(line, ": ")
			switch i := slices.IndexFunc(pinned, func(old string) bool { return strings.HasPrefix(old, run+": ") }); {
			case i < 0 && *pin:
				raw, pinned = append(raw, line+"\n"...), append(pinned, line)
			case i < 0:
				t.Errorf("%s lacks %q; add it with go test -run Golden -pin", path, run)
			case pinned[i] != line:
				t.Errorf("%s no longer behaves as its revision %d did. If that is meant, raise the revision in the catalogue.\nwas %s\nnow %s",
					entry.Name, entry.Revision, pinned[i], line)
			}
		}
	}
	if *pin && os.WriteFile(path, raw, 0o666) != nil {
		t.Error("cannot write ", path)
	}
}

func TestGoldenTracesOfTheMethods(t *testing.T) {
	for _, entry := range (catalogue.Catalogue{}).Methods() {
		t.Run(entry.Name, func(t *testing.T) {
			holdToGolden(t, entry, func(spec string) []string {
				method, err := catalogue.Catalogue{}.Method(spec)
				modelled := slices.ContainsFunc(entry.Keys, func(key catalogue.Key) bool { return key.Name == "model" })
				switch {
				case err != nil:
					t.Fatal(err)
				case entry.Script != "": // its runs depend on its library, so it is our part that is pinned
					return []string{fmt.Sprintf("its script: %.8x", sha256.Sum256([]byte(python.Code(entry.Script))))}
				case strings.Contains(spec, "counts=paper"): // its steps are dear
					return []string{goldenLine(t, &method, goldenProblem("line"), 12)}
				case modelled && spec != entry.Name && method.Batch == 0:
					return []string{goldenLine(t, &method, goldenProblem("two-wells"), 18), goldenLine(t, &method, goldenProblem("line"), 40)}
				}
				budget := map[bool]int{true: 90, false: 3000}[modelled]
				lines := []string{
					goldenLine(t, &method, goldenProblem("two-wells"), budget), goldenLine(t, &method, goldenProblem("holed-edge"), budget),
					goldenLine(t, &method, goldenProblem("penalised"), 30),
				}
				for _, name := range []string{"mixed", "noisy", "constrained"} {
					if spec == entry.Name || method.Batch > 0 {
						lines = append(lines, goldenLine(t, &method, goldenProblem(name), min(budget/2, 400)))
					}
				}
				if entry.Name == "blossom-plus" && (spec == entry.Name || method.Batch > 0) {
					lines = append(lines, goldenLine(t, &method, goldenProblem("fit"), 90), goldenLine(t, &method, goldenProblem("pair"), 60))
				}
				return lines
			})
		})
	}
}

func TestGoldenTracesOfTheProblems(t *testing.T) {
	visitor := &catalogue.Method{Named: catalogue.Named{Spec: "lattice"}, New: func(context.Context) methods.Method { return lattice{} }}
	anyVisitor := &catalogue.Method{Named: visitor.Named, New: func(context.Context) methods.Method {
		return methods.SearchFunc(func(task methods.Task) (methods.Search, error) {
			task.Objectives, task.Reference = 0, nil // it takes no notice of any value
			return methods.StartSearch(lattice{}, task)
		})
	}}
	for _, entry := range (catalogue.Catalogue{}).Problems() {
		t.Run(entry.Name, func(t *testing.T) {
			holdToGolden(t, entry, func(spec string) []string {
				problem, err := catalogue.Catalogue{}.Problem(spec)
				if err != nil {
					t.Fatal(err)
				}
				if problem.Several != nil {
					return []string{goldenLine(t, anyVisitor, &problem, 41)}
				}
				return []string{goldenLine(t, visitor, &problem, 41)}
			})
		})
	}
}
