package runner

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

func planOf(t *testing.T, methods ...string) plan.Plan {
	p, err := plan.New(study.Study{Methods: methods, Problems: []string{"camel3", "branin"}, Reps: 2, Budget: 14})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func allJobs(p plan.Plan) []plan.Job {
	return p.Jobs(plan.Shard{}, func(trace.Key) bool { return false })
}

func runAll(t *testing.T, p plan.Plan) (traces []*trace.Trace) {
	var mutex sync.Mutex
	if err := Run(context.Background(), p, allJobs(p), 3, func(t *trace.Trace) error {
		mutex.Lock()
		defer mutex.Unlock()
		traces = append(traces, t)
		return nil
	}); err != nil || len(traces) != p.Study.Size() {
		t.Fatalf("%d traces, error %v", len(traces), err)
	}
	return traces
}

type panicky struct{}

func (panicky) Start(methods.Task) (methods.Optimizer, error) { panic("in the method") }

func TestAFaultCostsOnlyItsOwnRuns(t *testing.T) {
	withObjective := func(change func(*catalogue.Objective)) func(*plan.Plan) {
		return func(p *plan.Plan) {
			instance := p.Problems[0].Instance
			p.Problems[0].Instance = func(seed uint64, rep int) catalogue.Opener {
				return func(ctx context.Context) (catalogue.Objective, error) {
					o, err := instance(seed, rep)(ctx)
					change(&o)
					return o, err
				}
			}
		}
	}
	for reason, spoil := range map[string]func(*plan.Plan){
		"in the method":        func(p *plan.Plan) { p.Methods[0].New = func(context.Context) methods.Method { return panicky{} } },
		"panic in the problem": withObjective(func(*catalogue.Objective) { panic("oh") }),
		"in the objective": withObjective(func(o *catalogue.Objective) {
			o.Evaluate = func([]float64) (methods.Observation, error) { panic("in the objective") }
		}),
		"stated minimum": withObjective(func(o *catalogue.Objective) { o.Exact.Minimum = 1e9 }),
	} {
		p, failures := planOf(t, "random", "direct"), 0
		spoil(&p)
		for _, run := range runAll(t, p) {
			if run.Failed() && strings.Contains(run.Detail, reason) && math.IsNaN(run.Regret) {
				failures++
			} else if run.Stop != methods.Budget || run.Steps != 14 {
				t.Errorf("%s: %+v", reason, run.Run)
			}
		}
		if failures != 4 {
			t.Errorf("%s: %d runs failed, want 4", reason, failures)
		}
	}
}

func TestRegretIsThatOfTheRecommendation(t *testing.T) {
	p := planOf(t, "ei")
	for _, run := range runAll(t, p) {
		problem, _ := catalogue.Catalogue{}.Problem(run.Problem)
		objective, _ := problem.Instance(0, 0)(context.Background())
		for i, step := range run.History {
			if want := objective.Exact.F(step.Recommendation); step.Value != want || step.Y() != objective.Exact.F(step.X) {
				t.Errorf("%v, step %d: %+v, want the value %v", run.Key, i+1, step, want)
			}
		}
		if want := run.History[run.Steps-1].Value - objective.Minimum; run.Regret != want {
			t.Errorf("%v has the regret %v, want %v", run.Key, run.Regret, want)
		}
	}
}

func TestSharedStepsAreChargedToEachRun(t *testing.T) {
	history := func(xs ...float64) (steps []trace.Step) {
		for _, x := range xs {
			steps = append(steps, trace.Step{X: []float64{x}})
		}
		return steps
	}
	first := &recorder{Trace: trace.Trace{History: history(1, 2, 3, 4)}, thinking: []float64{10, 20, 30, 40}}
	second := &recorder{Trace: trace.Trace{History: history(1, 2, 5, 4)}, thinking: []float64{0, 0, 1, 2}}
	second.chargeSharedSteps([]*recorder{first})
	if second.Timing.Method != 33 {
		t.Errorf("it was charged %v", second.Timing.Method)
	}
}

func TestAnErrorInKeepingEndsTheWork(t *testing.T) {
	p, full, calls := planOf(t, "random"), errors.New("disk full"), 0
	err := Run(context.Background(), p, allJobs(p), 1, func(*trace.Trace) error { calls++; return full })
	if !errors.Is(err, full) || calls != 1 {
		t.Errorf("%d calls, error %v", calls, err)
	}
}
