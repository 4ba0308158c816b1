package catalogue

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/blossombench/blossombench/bench/internal/outside/kurobako"
	"github.com/blossombench/blossombench/bench/internal/outside/python"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

func checkObjective(o study.Objective, dir string) error {
	switch {
	case o.Make != "" && (o.Python != "" || o.Command != nil || o.Bounds != nil || o.Minimum != nil || o.Constraints != 0 || o.True != ""):
		return errors.New("with make, the function, its bounds, minimum, constraints and true value are what that returns, " +
			"and are not given here")
	case o.Make != "" && (o.Objectives != 0 || o.Reference != nil || o.Ideal != nil):
		return errors.New("with make, the objectives and their reference are what that returns, and are not given here")
	case o.Make != "" && o.Start != nil:
		return errors.New("with make, the start is what that returns, and is not given here")
	case o.Make != "" && (o.Residuals || o.Duration != ""):
		return errors.New("with make, what that returns says whether there are residuals or a duration, so those are not given here")
	case o.Python == "" && o.Duration != "":
		return errors.New("an objective's duration is for python; a command reports its own")
	case o.Make != "" && (o.Keys["rep"] != nil || o.Keys["seed"] != nil):
		return errors.New("make is always given rep and seed, so no key can have those names")
	case o.Make != "":
		return nil
	case o.Keys != nil:
		return errors.New("keys are for a family, which make builds")
	case o.Constraints < 0:
		return fmt.Errorf("its constraints are %d; that is their number, which must not be negative", o.Constraints)
	case o.Minimum != nil && !(math.Abs(*o.Minimum) <= math.MaxFloat64):
		return errors.New("its minimum must be finite; leave it out if it is not known")
	case o.Objectives < 0 || o.Objectives > 1 && o.Residuals:
		return errors.New("its objectives are their number, and with residuals there is only one")
	case o.Python == "" && (o.Bounds != nil || o.True != ""):
		return errors.New("bounds are for python, and so is true; a command states its own")
	case o.Python == "":
		return nil
	case len(o.Bounds) == 0:
		return errors.New("it needs bounds = [[LOW, HIGH], ...], with a pair for each axis")
	}
	if _, err := frontOf(max(o.Objectives, 1), o.Reference, o.Ideal); err != nil {
		return err
	}
	box, err := study.ParseBounds(o.Bounds)
	if err == nil {
		_, err = study.ParseStart(box, o.Start)
	}
	for _, function := range []string{o.True, o.Duration} {
		if function != "" && err == nil {
			_, err = python.Find(function, dir)
		}
	}
	return err
}

// frontOf is nil for one objective.
func frontOf(objectives int, reference, ideal []float64) (*trace.Front, error) {
	if objectives == 1 && reference == nil && ideal == nil {
		return nil, nil
	}
	front := &trace.Front{Reference: reference, Ideal: ideal}
	return front, front.Check(objectives)
}

func (c Catalogue) objectiveRecipe(name string) recipe[Problem] {
	o := c.study.Objectives[name]
	return recipe[Problem]{ownEntry(name, objectiveRevision, o.Keys), func(named Named, v values) (Problem, error) {
		if o.Go != nil {
			return goProblem(named, *o.Go)
		}
		if err := checkObjective(o, c.study.DirOf(o.Program)); err != nil {
			return Problem{}, err
		}
		p, err := c.launch(name, o.Code(), func(f python.Function) []string {
			if o.Make != "" {
				return f.Family(typed(o.Keys, v))
			}
			return f.Objective(map[string]any{
				"bounds": o.Bounds, "constraints": o.Constraints, "objectives": max(o.Objectives, 1),
				"true": o.True, "residuals": o.Residuals, "duration": o.Duration,
			})
		})
		named.Identified = c.Identify(named.Spec)
		open := func(ctx context.Context, p program, seed uint64, rep int) (*kurobako.Problem, error) {
			if o.Make != "" {
				p.Words = slices.Concat(p.Words, python.Member(rep, seed))
			}
			return p.starting(ctx).OpenProblem(ctx, seed, o.Constraints)
		}
		dim := func() (int, error) {
			if o.Bounds != nil {
				return len(o.Bounds), nil
			}
			hurried := p
			if o.Make == "" { // it is asked even where nothing needs the answer, and one that hangs would hold the study up
				hurried.Timeout = min(p.Timeout, 10*time.Second)
			}
			running, err := open(context.Background(), hurried, 0, 0)
			if err != nil {
				return 0, err
			}
			defer running.Close()
			return len(running.Box), nil
		}
		several := func() bool {
			if o.Make == "" { // which needs a reference here, or else is refused when it starts
				return o.Reference != nil
			}
			running, err := open(context.Background(), p, 0, 0)
			if err != nil { // the fault is left to its runs
				return false
			}
			defer running.Close()
			return running.Objectives > 1
		}
		return Problem{Named: named, Dim: dim, Several: sync.OnceValue(several), Instance: func(seed uint64, rep int) Opener {
			return func(ctx context.Context) (Objective, error) {
				running, err := open(ctx, p, seed, rep)
				if err != nil {
					return Objective{}, err
				}
				return opened(o, running)
			}
		}}, err
	}}
}

// opened joins what a running problem says of itself to what the study file says.
func opened(o study.Objective, running *kurobako.Problem) (objective Objective, err error) {
	running.Residuals = running.Residuals || o.Residuals
	objective = Objective{
		Box: running.Box, Constraints: running.Constraints, Residuals: running.Residuals, Evaluate: running.Evaluate, Close: running.Close,
	}
	objective.Minimum = *cmp.Or(o.Minimum, running.Minimum, new(math.Inf(1)))
	objective.Timed = running.HasDuration
	if running.HasTrue {
		objective.True = running.True
	}
	if running.Start == nil {
		running.Start = o.Start
	}
	if running.Reference == nil {
		running.Reference, running.Ideal = o.Reference, o.Ideal
	}
	var unfit error
	objective.Start, err = study.ParseStart(running.Box, running.Start)
	objective.Front, unfit = frontOf(running.Objectives, running.Reference, running.Ideal)
	if o.Objectives > 0 && o.Objectives != running.Objectives {
		unfit = fmt.Errorf("it has %d values, and is stated to have %d objectives", running.Objectives, o.Objectives)
	}
	if err = cmp.Or(err, unfit); err != nil {
		running.Close()
	}
	return objective, err
}
