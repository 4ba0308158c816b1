package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/minimize"
	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/minimize/journalpage"
	"github.com/blossombench/blossombench/bench/internal/outside/child"
	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/progress"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/methods"
)

type minimizeOptions struct {
	program                                                       minimize.Program
	search                                                        minimize.Search
	method, journal, template, pattern, start, known, column, tol string
	objectives, constraints                                       int
	maximize                                                      directions
	reference                                                     []float64
	front                                                         string
	constraintPatterns                                            []string
	json, caller                                                  bool
	python                                                        pythonOptions
}

// pythonOptions are what only the Python package can give.
type pythonOptions struct {
	// Digest is empty unless it knows the function.
	Digest  string
	Require bool
	// Ranks has the values that each whole number stands for, by the index of their axis.
	Ranks map[int][]string
}

func minimizeCommand(c console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "minimize --bounds=[NAME=]LO:HI[:SCALE],... [flags] -- COMMAND...",
		Short: "Minimise, or maximise, the number that your own program prints",
		Long: "Run COMMAND, without a shell, with each {NAME} replaced by the value of that axis. With no placeholder, the\n" +
			"coordinates are its last arguments. The value is the last non-empty line of its stdout, or what --pattern finds.",
		Example: "  bench minimize --bounds=-5:10,0:15 --journal run.jsonl -- python3 simulate.py\n" +
			"  bench minimize --maximize --bounds=rate=1e-6:1e-1:log,layers=1:10:int -- python3 train.py --rate {rate} --layers={layers}\n" +
			"  bench minimize --bounds=width=1:9,height=1:9 --constraints 2 --batch 8 -- ./simulate {width} {height} out-{bench_step}",
	}
	var o minimizeOptions
	flags := command.Flags()
	flags.SetInterspersed(false) // the command's own flags are not ours
	bounds := requiredFlag(command, "bounds", "the box, as `[NAME=]LO:HI[:SCALE],...` where the scale is linear, log, int, "+
		"logint or by=STEP; NAME=A/B/C gives categories")
	flags.StringVar(&o.method, "method", "blossom-plus", "the method's `SPEC`")
	completeSpecs(command, "method", catalogue.Catalogue{}.Methods())
	flags.IntVar(&o.search.Budget, "budget", 300, "at most `N` evaluations, those in the journal included")
	flags.StringVar(&o.tol, "tol", "", "a gain under `T`, in the objective's units, is worth no evaluation")
	flags.Uint64Var(&o.search.Seed, "seed", 1, "seed `S` of the method's random choices")
	flags.VarPF(&o.maximize, "maximize", "", "look for the highest value; "+
		"for several objectives, --maximize=false,true says it of each").NoOptDefVal = "true"
	flags.IntVar(&o.objectives, "objectives", 1, "the program prints `N` values, and the result is their front")
	flags.Float64SliceVar(&o.reference, "reference", nil, "the worst `V,V,...` of interest for those")
	flags.Lookup("reference").DefValue = ""
	flags.StringVar(&o.front, "front", "", "write that front to this CSV `FILE`")
	flags.StringVar(&o.pattern, "pattern", "", "take the value from the first group of the last match of this `REGEX` in stdout")
	flags.BoolVar(&o.program.Residuals, "residuals", false,
		"the program prints residuals in place of the value, which is the sum of their squares; the result has standard errors")
	flags.IntVar(&o.constraints, "constraints", 0, "the value is followed by `N` numbers, each of which must be at most 0")
	flags.StringArrayVar(&o.constraintPatterns, "constraint", nil,
		"take a number that must be at most 0 from this `REGEX`, as --pattern does; give it once for each")
	flags.IntVar(&o.search.Batch, "batch", 1, "choose up to `Q` points in each round, and evaluate them at once")
	flags.BoolVar(&o.search.Async, "async", false, "keep the batch under way, and choose a new point as each evaluation ends")
	flags.IntVar(&o.search.Workers, "workers", 0,
		"run at most `N` evaluations at once, which in rounds does not change the result (default Q)")
	flags.StringVar(&o.template, "template", "", "fill this `FILE` in for each evaluation; {template} in the command is the filled copy")
	flags.StringVar(&o.start, "start", "", "evaluate the point `V,V,...` first")
	flags.StringVar(&o.known, "known", "", "start from the evaluations in this `CSV` file, which has a column for each axis, "+
		"the value and each constraint")
	flags.StringVar(&o.column, "known-column", "", "the `NAME` of that value's column (default y, or value if an axis is named y)")
	flags.StringVar(&o.journal, "journal", "", "keep each evaluation in this `FILE`, and go on from those that it holds")
	flags.Var((*seconds)(&o.program.Timeout), "timeout", "end an evaluation, and all that it started, after this `TIME`, such as 90s or 2h")
	flags.BoolVar(&o.search.KeepGoing, "keep-going", false,
		"take a crash, a timeout or unreadable output as a point with no value, not as an error")
	flags.BoolVar(&o.json, "json", false, "print the result as JSON")
	flags.Func("caller", "let the Python package evaluate the points; the command only names its function", func(text string) error {
		o.caller = true
		return json.Unmarshal([]byte(text), &o.python)
	})
	flags.Lookup("caller").Hidden = true
	command.RunE = func(command *cobra.Command, args []string) error {
		if len(args) == 0 {
			return fmt.Errorf("there is no command to minimise; the usage is: bench %s", command.Use)
		}
		if err := o.resolve(command.Context(), c, *bounds, args); err != nil {
			return err
		}
		return runSearch(command.Context(), c, o)
	}
	return command
}

// resolve refuses all that it can before the first evaluation.
func (o *minimizeOptions) resolve(ctx context.Context, c console.Console, bounds string, words []string) error {
	box, err := minimize.ParseBounds(bounds)
	if err != nil {
		return err
	}
	for i, values := range o.python.Ranks {
		box[i].Categories, o.search.Ordered = values, append(o.search.Ordered, i)
	}
	o.program.Box, o.search.Box, o.program.Words = box, box, words
	if o.pattern != "" {
		if o.program.Pattern, err = minimize.ParsePattern(o.pattern); err != nil {
			return fmt.Errorf("--pattern: %w", err)
		}
	}
	if o.program.Constraints, err = box.ParseConstraints(o.constraints, o.constraintPatterns); err != nil {
		return err
	}
	if o.start != "" {
		if o.search.Start, err = box.ParsePoint(o.start); err != nil {
			return fmt.Errorf("--start: %w", err)
		}
	}
	if o.template != "" {
		if err := o.program.ReadTemplate(o.template); err != nil {
			return fmt.Errorf("--template: %w", err)
		}
	}
	if o.tol != "" {
		if name := spec.Of(o.method).Name; name != "blossom-plus" {
			return fmt.Errorf("--tol is for blossom-plus; bench list shows the keys by which %s stops", name)
		}
		o.method += ":tol=" + o.tol
	}
	method, err := catalogue.Catalogue{}.Method(o.method)
	if !o.caller {
		err = cmp.Or(err, o.program.CheckPlaceholders(), child.Command{Words: words}.Check())
	}
	if err != nil {
		return err
	}
	if err := cmp.Or(o.resolveObjectives(method), o.checkFrontFile(), o.resolveRounds(c, method)); err != nil {
		return err
	}
	if !method.Warm && (o.known != "" || o.start != "") {
		c.Warn("%s cannot use earlier evaluations or a start, so it searches as it would without them; they only compete for the answer",
			spec.Name(o.method))
	}
	o.search.Method = method.New(ctx)
	if method.Ready != nil {
		return method.Ready()
	}
	task := box.Task(o.search.Budget, o.search.Seed, o.search.Ordered...)
	task.Objectives, task.Constraints = o.objectives, len(o.program.Constraints.Names)
	_, err = methods.StartSearch(o.search.Method, task) // a box that is too large for it
	return err
}

// largestBatch is far beyond any gain, and keeps a slip of the finger from starting so many processes.
const largestBatch = 1024

func (o *minimizeOptions) resolveRounds(c console.Console, method catalogue.Method) error {
	s := &o.search
	s.Async = *cmp.Or(method.Async, &s.Async)
	if s.Async && s.Batch == 1 {
		s.Batch = max(s.Workers, 1)
	}
	s.Batch = cmp.Or(method.Batch, s.Batch)
	switch {
	case s.Batch < 1 || s.Batch > largestBatch:
		return fmt.Errorf("--batch is %d; it must be from 1 to %d", s.Batch, largestBatch)
	case s.Workers < 0:
		return fmt.Errorf("--workers is %d; it must be at least 1", s.Workers)
	case s.Batch > 1 && !method.InRounds:
		c.Warn("%s takes one point at a time, so --batch gains nothing; blossom-plus fills a round", spec.Of(o.method).Name)
	case s.Async && s.Batch == 1 && !o.caller:
		c.Warn("with one evaluation at a time, --async gains nothing; give --batch Q to keep Q under way")
	case s.Workers > s.Batch:
		c.Warn("the batch is %d, so no more of the %d workers can be busy; give --batch %[2]d to use them all", s.Batch, s.Workers)
	}
	s.Workers = cmp.Or(s.Workers, s.Batch)
	return nil
}

func openJournal(c console.Console, o minimizeOptions) (j *journal.Journal, err error) {
	var known []journal.Entry
	if o.known != "" {
		outputs := minimize.Outputs{Value: o.column, Objectives: o.objectives, Constraints: o.program.Constraints.Names}
		known, err = o.program.Box.ReadKnown(o.known, outputs, c.Warn)
		if err != nil {
			return nil, err
		}
	} else if o.column != "" {
		c.Warn("--known-column has no effect without --known")
	}
	header := o.program.Header(o.maximize[0], known)
	if o.objectives > 1 {
		header.MaximizeEach, header.Reference = o.maximize, o.reference
	}
	header.Digest = o.python.Digest
	if o.journal == "" {
		return &journal.Journal{Contents: journal.Contents{Header: header}}, nil
	}
	if j, err = journal.Open(o.journal, header, c.Warn); err != nil {
		return nil, err
	}
	if j.Cut {
		c.Warn("the last line of %s was cut short, so that evaluation is made again", o.journal)
	}
	if len(j.Entries) > 0 {
		c.Warn("going on from the %d evaluations in %s", len(j.Entries), o.journal)
	}
	if outside := o.program.Box.Outside(j.Entries); outside > 0 {
		c.Warn("%d of them are outside the box, so they stay in the journal unused", outside)
	}
	return j, nil
}

func runSearch(ctx context.Context, c console.Console, o minimizeOptions) (err error) {
	search, live := o.search, &progress.Live{Out: c.Err}
	if search.Journal, err = openJournal(c, o); err != nil {
		return err
	}
	defer search.Journal.Close()
	for _, hint := range search.Box.Hints() {
		c.Warn("%s", hint)
	}
	search.Evaluator = methods.Concurrently(ctx, search.Workers, func(trial methods.Trial) (methods.Observation, error) {
		return o.program.Evaluate(ctx, trial)
	})
	search.Observe, search.Note = live.Show, func(format string, args ...any) {
		live.Clear()
		c.Warn(format, args...)
	}
	if o.caller {
		go endWithParent(os.Getppid()) // asked here, since the caller may be gone before that goroutine runs
		c.Err = console.Caller{Writer: c.Err}
		caller := minimize.Caller{Search: &search, In: bufio.NewReader(os.Stdin), Send: c.Send}
		search.Evaluator, search.Observe = caller, func(progress.Run) {}
		if o.python.Require {
			search.Require = caller.Margins
		}
	}
	if o.python.Digest != "" {
		if err := search.Confirm(o.python.Digest); err != nil {
			return err
		}
	}
	outcome, err := search.Run(ctx)
	if o.front != "" && outcome.Front.Entries != nil {
		err = errors.Join(err, store.WriteAtomically(o.front, journalpage.FrontCSV(outcome.Front), true))
	}
	live.Clear()
	switch {
	case o.caller:
		c.Send("result", json.RawMessage(outcome.JSON(search.Box)))
		if why, none := errors.AsType[minimize.NoAnswer](err); none {
			c.Send("no_answer", why.Error())
		}
	case o.json:
		fmt.Fprint(c.Out, outcome.JSON(search.Box))
	default:
		fmt.Fprint(c.Out, outcome.Text(search.Box))
	}
	if ctx.Err() != nil {
		return console.WithStatus(errors.New("interrupted; with --journal, the same command goes on from here"), console.StatusInterrupted)
	}
	return console.Failed(err)
}

// endWithParent frees the journal of a caller that was killed. Its forked workers may keep our stdin open.
func endWithParent(parent int) {
	for os.Getppid() == parent {
		time.Sleep(100 * time.Millisecond)
	}
	os.Exit(console.StatusInterrupted)
}
