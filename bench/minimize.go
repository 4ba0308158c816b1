package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/minimize"
	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/outside/child"
	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/progress"
	"github.com/blossombench/blossombench/methods"
)

type minimizeOptions struct {
	task            methods.Task
	method, journal string
	timeout         time.Duration
	keepGoing, json bool
}

func minimizeCommand(c console) *cobra.Command {
	command := &cobra.Command{
		Use:   "minimize --bounds=LO:HI,... [flags] -- COMMAND...",
		Short: "Minimise the number that your own program prints",
		Long: "Run COMMAND, without a shell, with the coordinates of a point as its last arguments. The value is the last\n" +
			"non-empty line of its stdout. The methods are for noiseless, continuous objectives in few dimensions.",
		Example: "  bench minimize --bounds=-5:10,0:15 --journal run.jsonl -- python3 simulate.py",
	}
	var o minimizeOptions
	flags := command.Flags()
	flags.SetInterspersed(false) // the command's own flags are not ours
	bounds := requiredFlag(command, "bounds", "the box, as `LO:HI,...` with a pair for each axis")
	flags.StringVar(&o.method, "method", "blossom-plus", "the method's `SPEC`")
	completeSpecs(command, "method", catalogue.Catalogue{}.Methods())
	flags.IntVar(&o.task.Budget, "budget", 300, "at most `N` evaluations, those in the journal included")
	flags.Uint64Var(&o.task.Seed, "seed", 1, "seed `S` of the method's random choices")
	flags.StringVar(&o.journal, "journal", "", "keep each evaluation in this `FILE`, and go on from those that it holds")
	flags.Var((*seconds)(&o.timeout), "timeout", "end an evaluation, and all that it started, after this `TIME`, such as 90s or 2h")
	flags.BoolVar(&o.keepGoing, "keep-going", false, "take a crash, a timeout or unreadable output as a point with no value, not as an error")
	flags.BoolVar(&o.json, "json", false, "print the result as JSON")
	command.RunE = func(command *cobra.Command, args []string) (err error) {
		if len(args) == 0 {
			return fmt.Errorf("there is no command to minimise; the usage is: bench %s", command.Use)
		}
		if o.task.Lower, o.task.Upper, err = minimize.ParseBounds(*bounds); err != nil {
			return err
		}
		method, err := catalogue.Catalogue{}.Method(o.method)
		if err := cmp.Or(err, o.task.Validate(), child.Command{Words: args}.Check()); err != nil {
			return err
		}
		if _, err := method.New(command.Context()).Start(o.task); err != nil { // a box that is too large for it
			return err
		}
		return c.minimize(command.Context(), method.New(command.Context()), args, o)
	}
	return command
}

func (c console) minimize(ctx context.Context, method methods.Method, words []string, o minimizeOptions) error {
	var earlier []methods.Evaluation
	keep := func(methods.Evaluation) error { return nil }
	if o.journal != "" {
		j, err := journal.Open(o.journal, journal.Header{Command: words, Lower: o.task.Lower, Upper: o.task.Upper}, c.warn)
		if err != nil {
			return err
		}
		defer j.Close()
		if earlier, keep = j.Earlier, j.Append; j.Cut {
			c.warn("the last line of %s was cut short, so that evaluation is made again", o.journal)
		}
		if len(earlier) > 0 {
			c.warn("going on from the %d evaluations in %s", len(earlier), o.journal)
		}
	}

	live := &progress.Live{Out: c.err}
	outcome, err := minimize.Resume(ctx, method, o.task, earlier, func(x []float64) (float64, error) {
		y, err := minimize.Evaluate(ctx, words, o.timeout, x)
		if err != nil && (!o.keepGoing || ctx.Err() != nil) {
			return y, err
		} else if err != nil {
			live.Clear()
			c.warn("at %v: %v", x, err)
		}
		return y, keep(methods.Evaluation{X: x, Y: y})
	}, live.Show, func() {
		live.Clear()
		c.warn("the journal was made with other settings or another release, so its evaluations serve as a warm start")
	})
	live.Clear()
	if err == nil && outcome.Best.X == nil {
		outcome.Stop, err = methods.Failed, errors.New("no evaluation gave a finite value")
	}
	c.printOutcome(outcome, o.json)
	if ctx.Err() != nil {
		return exit{errors.New("interrupted; with --journal, the same command goes on from here"), statusInterrupted}
	}
	return failed(err)
}

func (c console) printOutcome(outcome minimize.Outcome, asJSON bool) {
	best := outcome.Best
	if asJSON {
		var y *float64 // null if there is none
		if best.X != nil {
			y = &best.Y
		}
		line, _ := json.Marshal(struct { // its numbers are finite
			X      []float64    `json:"x"`
			Y      *float64     `json:"y"`
			Steps  int          `json:"steps"`
			Stop   methods.Stop `json:"stop"`
			Detail string       `json:"detail,omitempty"`
		}{best.X, y, outcome.Steps, outcome.Stop, outcome.Detail})
		fmt.Fprintf(c.out, "%s\n", line)
	} else if best.X != nil {
		var x []string
		for _, coordinate := range best.X {
			x = append(x, minimize.Argument(coordinate))
		}
		fmt.Fprintf(c.out, "x      %s\ny      %v\nsteps  %d\nstop   %s\n", strings.Join(x, " "), best.Y, outcome.Steps,
			strings.TrimSuffix(string(outcome.Stop)+": "+outcome.Detail, ": "))
	}
}
