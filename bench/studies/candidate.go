package studies

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/blossombench/blossombench/bench/internal/analysis/gate"
	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/report"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// candidate is the runs that a check judges.
type candidate struct {
	gate.Side
	// folder holds them, unless they were made for a check that keeps nothing. temporary is set if it is ours to remove.
	folder    *store.Folder
	temporary bool
}

func (c candidate) discard() {
	if c.temporary {
		c.folder.Close()
		_ = os.RemoveAll(c.folder.Dir) // it is among the system's temporary files
	}
}

func openCandidate(ctx context.Context, baseline *store.Folder, picked study.Study,
	o CheckOptions, skip map[[2]string]bool, c console.Console) (candidate, error) {
	if o.Candidate != "" {
		return readCandidate(o.Candidate, baseline, c)
	}
	p, err := plan.New(picked)
	if err != nil {
		return candidate{}, err
	}
	for _, problem := range p.Problems {
		if problem.Data != catalogue.NoData && problem.Inputs != baseline.Inputs[problem.Spec] {
			return candidate{}, fmt.Errorf("%s was made with other data for %s; give its file with --data", baseline.Dir, problem.Spec)
		}
	}
	warnOfOtherProblems(baseline, p.Manifest(), c)
	made := candidate{Side: gate.Side{Study: p.Study}, temporary: o.Accept}
	if o.Accept {
		if made.folder, err = temporaryFolder(p, c); err != nil {
			return candidate{}, err
		}
	}
	var mutex sync.Mutex
	jobs := p.Jobs(plan.Shard{}, func(key trace.Key) bool { return skip[[2]string{key.Problem, key.Method}] })
	err = runJobs(ctx, p, jobs, o.Workers, c, func(t *trace.Trace) error {
		mutex.Lock()
		defer mutex.Unlock()
		made.Runs = append(made.Runs, t.Run)
		if made.folder != nil {
			return made.folder.Save(t)
		}
		return nil
	})
	if err != nil {
		made.discard()
		if ctx.Err() != nil {
			return candidate{}, interruption{ctx.Err(), "interrupted"}.withStatus()
		}
		return candidate{}, console.Failed(err)
	}
	slices.SortFunc(made.Runs, func(a, b trace.Run) int { return a.Compare(b.Key) })
	_ = report.Failures(made.Runs, c) // for their reasons; the verdict counts them
	return made, nil
}

func temporaryFolder(p plan.Plan, c console.Console) (*store.Folder, error) {
	dir, err := os.MkdirTemp("", "bench-candidate-")
	if err != nil {
		return nil, err
	}
	folder, err := store.Open(dir, store.Running, c.Warn)
	if err != nil {
		return nil, err
	}
	manifest := p.Manifest()
	manifest.Study = manifest.Study.KeepingImports(folder.Study.Imported) // they stay in the baseline
	return folder, folder.Adopt(manifest, store.Reuse{})
}

func readCandidate(dir string, baseline *store.Folder, c console.Console) (candidate, error) {
	folder, err := store.Open(dir, store.Reading, c.Warn)
	if err != nil {
		return candidate{}, err
	}
	folder.WarnOfEditedRows()
	warnOfOtherProblems(baseline, folder.Manifest, c)
	edits := folder.Study.Edits()
	for _, change := range slices.Concat(edits.Settings, edits.Programs) {
		c.Warn("the candidate is judged as it is stored, though since then %s", change)
	}
	known := slices.Concat(baseline.Study.Methods, baseline.Study.Problems)
	extra := slices.DeleteFunc(slices.Concat(folder.Study.Methods, folder.Study.Problems),
		func(text string) bool { return slices.Contains(known, text) })
	if len(extra) > 0 {
		c.Warn("the baseline has nothing by which to judge %s", strings.Join(extra, ", "))
	}
	return candidate{Side: gate.Side{Study: folder.Study, Runs: folder.Runs()}, folder: folder}, nil
}

// warnOfOtherProblems is because an easier problem would hide a worse method. An edited solver is what a check is for.
func warnOfOtherProblems(baseline *store.Folder, candidate store.Manifest, c console.Console) {
	for _, text := range baseline.Study.Problems {
		stored, today := baseline.Inputs[text], candidate.Inputs[text]
		changed := !candidate.SameInputs(stored, today) && !baseline.SameInputs(today, stored) ||
			baseline.ChangedSource(candidate, spec.Name(text)) != ""
		if today != "" && changed && !candidate.Study.Unversioned(text) {
			c.Warn("the problem %s has other data or another program than in the baseline", text)
		}
	}
}

// replace makes the candidate the baseline.
func (c candidate) replace(baseline *store.Folder, speaker console.Console) error {
	runs := c.folder.Runs()
	lacks := len(runs) < c.folder.Study.Size() || slices.ContainsFunc(runs, trace.Run.Failed)
	for problem, method := range baseline.Study.Cells() {
		lacks = lacks || !c.folder.Study.Has(trace.Key{Problem: problem, Method: method})
	}
	if lacks {
		return console.Failed(errors.New("the candidate has runs that failed or are missing, so it is not accepted"))
	}
	manifest := c.folder.Provenance()
	manifest.MergedFrom = nil
	err := baseline.Adopt(manifest, store.Reuse{Redo: true, MixCode: true})
	if err == nil {
		err = baseline.Absorb(c.folder, true)
	}
	if err == nil {
		err = baseline.Flush()
	}
	if err != nil {
		return console.Failed(err)
	}
	if err := report.Write(baseline, plan.Traits(baseline.Manifest), report.View{},
		console.Console{Out: io.Discard, Err: speaker.Err}); err != nil {
		return err
	}
	speaker.Warn("the candidate is now the baseline in %s", baseline.Dir)
	return nil
}
