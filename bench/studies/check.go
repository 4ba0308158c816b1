package studies

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/analysis/gate"
	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// CheckOptions are the flags of "bench check".
type CheckOptions struct {
	// Candidate is a study's folder to judge. If it is empty, the study is run again.
	Candidate string
	// Workers is the number of runs at a time; by default one for each core.
	Workers int
	// Floor is the regret under which all are equal; 1e-12 by default.
	Floor float64
	// Time also judges the methods' seconds. Exact takes any run that differs for a regression.
	Time, Exact bool
	// Current leaves out the cells that an earlier revision made.
	Current bool
	// Accept makes the candidate the baseline, whatever the verdict, if it is whole and has no failed run.
	Accept bool
	// Out gets the verdict as text, and Log the progress and the warnings. Either may be nil.
	Out, Log io.Writer
}

// Check judges the study against a baseline, which is a folder that Run made. The baseline gives whatever the study leaves unset,
// so Methods, Problems and Reps can pick a part of it. The error is nil only if the check passes, or the candidate is accepted.
func (s Study) Check(ctx context.Context, baseline string, o CheckOptions) (Verdict, error) {
	c := console.New(o.Out, o.Log)
	if !(o.Floor >= 0 && o.Floor <= math.MaxFloat64) {
		return Verdict{}, fmt.Errorf("the floor is %v; it must be a regret of 0 or more", o.Floor)
	}
	access := store.Reading
	if o.Accept {
		access = store.Reporting
	}
	folder, err := store.Open(baseline, access, c.Warn)
	if err != nil {
		return Verdict{}, err
	}
	defer folder.Close()
	folder.WarnOfEditedRows()
	today := folder.Manifest
	if o.Candidate == "" && s.File == "" {
		if today.Study, err = asItIsNow(folder, o.Current, c); err != nil {
			return Verdict{}, err
		}
	}
	picked, err := plan.Request(s).Over(today.Study)
	if err != nil {
		return Verdict{}, err
	}
	before, err := pickCells(folder, picked)
	if err != nil {
		return Verdict{}, err
	}
	if o.Accept && (o.Current || before.Study.Size() < folder.Study.Size()) {
		return Verdict{}, errors.New("only a whole study can be accepted; leave out --methods, --problems and --current")
	}
	options := gate.Options{Time: o.Time, Exact: o.Exact, Floor: o.Floor}
	if o.Current {
		options.Skip = outdatedCells(folder, today)
	}
	after, err := openCandidate(ctx, folder, picked, o, options.Skip, c)
	if err != nil {
		return Verdict{}, err
	}
	defer after.discard()
	untimed := func(run trace.Run) bool {
		return run.Timing.Calibration == 0 && !folder.Study.Imported(run.Method) && !after.Study.Imported(run.Method)
	}
	if o.Time && (slices.ContainsFunc(before.Runs, untimed) || slices.ContainsFunc(after.Runs, untimed)) {
		return Verdict{}, errors.New("--time needs every run's times, and some were not kept")
	}
	if a, b := before.Study.DescribeBudget(), after.Study.DescribeBudget(); a != b {
		c.Warn("the baseline has a budget of %s, and the candidate of %s", a, b)
	}
	compared := gate.Compare(before, after.Side, options)
	v := Verdict{string(compared.Outcome), &compared, &before.Study}
	if err := v.announce(c); !o.Accept {
		return v, err
	}
	return v, after.replace(folder, c)
}

// asItIsNow returns the baseline's study with its programs as its file now defines them. It refuses a file that asks for other runs,
// since the baseline has nothing to judge those by, unless only the cells that are current were asked for.
func asItIsNow(baseline *store.Folder, current bool, c console.Console) (study.Study, error) {
	edits := baseline.Study.Edits()
	if edits.Settings != nil && !current {
		return edits.Study, fmt.Errorf("the study is no longer that of %s: %s; undo that, or run the study into that folder again with --redo",
			baseline.Dir, strings.Join(slices.Concat(edits.Settings, edits.Programs), "; "))
	}
	for _, note := range slices.Concat(edits.Notes, edits.Settings) {
		c.Warn("%s: %s", baseline.Dir, note)
	}
	for _, change := range edits.Programs {
		c.Warn("%s; the study is judged as it is now", change)
	}
	return edits.Study, nil
}

// pickCells narrows the baseline to the methods and problems that were picked.
func pickCells(folder *store.Folder, picked study.Study) (gate.Side, error) {
	side := gate.Side{Study: folder.Study, Runs: folder.Runs()}
	if len(side.Runs) == 0 {
		return side, fmt.Errorf("%s has no runs", folder.Dir)
	}
	narrow := func(kind string, all, wanted []string) (kept []string, err error) {
		if len(wanted) == 0 {
			return nil, fmt.Errorf("--%ss picks nothing", kind)
		}
		if kept, err = catalogue.Of(folder.Study).Expand(wanted); err != nil {
			return nil, err
		}
		for _, text := range kept {
			if !slices.Contains(all, text) {
				return nil, fmt.Errorf("in %s: %w", folder.Dir, spec.Unknown(kind, text, all))
			}
		}
		return slices.DeleteFunc(slices.Clone(all), func(text string) bool { return !slices.Contains(kept, text) }), nil
	}
	var badMethod, badProblem error
	side.Study.Methods, badMethod = narrow("method", folder.Study.Methods, picked.Methods)
	side.Study.Problems, badProblem = narrow("problem", folder.Study.Problems, picked.Problems)
	return side, cmp.Or(badMethod, badProblem)
}

func outdatedCells(folder *store.Folder, today store.Manifest) map[[2]string]bool {
	outdated := map[[2]string]bool{}
	for _, cell := range folder.Stale(plan.Today(today)) {
		outdated[[2]string{cell.Problem, cell.Method}] = cell.Outdated
	}
	return outdated
}
