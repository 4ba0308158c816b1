package coco

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// maxRows are kept in memory, at 16 bytes each.
const maxRows = 20_000_000

// finalTarget is where COCO stops recording.
const finalTarget = 1e-8

// dataSet is all that a source holds.
type dataSet struct {
	listings []listing
	blocks   map[string][]block
	rows     int
}

func (d *dataSet) read(name string, content io.Reader) error {
	if path.Ext(name) == ".info" {
		listings, err := readInfo(name, content)
		d.listings = append(d.listings, listings...)
		return err
	}
	blocks, err := readData(content, maxRows-d.rows)
	for _, b := range blocks {
		d.rows += 1 + len(b.steps)
	}
	d.blocks[name] = blocks
	return err
}

// Import reads one algorithm's folder or archive as a study with its runs. If the name is empty, it is the algorithm's own.
func Import(source, name string, warn store.Warn) (study.Study, []trace.Run, error) {
	d := dataSet{blocks: map[string][]block{}}
	err := (&walker{visit: d.read}).walk(source)
	if err == nil {
		name, err = d.name(name, warn)
	}
	var runs []trace.Run
	if err == nil {
		runs, err = d.runs(methodOf(name), warn)
	}
	if err != nil {
		return study.Study{}, nil, fmt.Errorf("cannot import %s: %w", source, err)
	}
	absolute, _ := filepath.Abs(source)
	s := describe(runs, name, filepath.Base(absolute))
	return s, runs, s.CheckSizes()
}

// name refuses to pool several algorithms, unless the user has named the whole.
func (d dataSet) name(given string, warn store.Warn) (string, error) {
	var names []string
	for _, l := range d.listings {
		names = append(names, l.algorithm)
		if l.settings != d.listings[0].settings {
			return "", fmt.Errorf("it holds runs with different settings, %.60q in %s and %.60q in %s; import the folder of each, with its own --as",
				d.listings[0].settings, d.listings[0].info, l.settings, l.info)
		}
	}
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	switch {
	case len(names) == 0:
		return "", errors.New("it has no .info file that lists a run")
	case len(names) > 1 && given == "":
		return "", fmt.Errorf("it holds %d algorithms, such as %.40q and %.40q; import the folder of one, or give --as if they are the same",
			len(names), names[0], names[1])
	case len(names) > 1:
		warn("%d algorithms, such as %.40q and %.40q, are taken as one", len(names), names[0], names[1])
	}
	return study.OneLine(fmt.Sprintf("%.100s", cmp.Or(given, names[0], "imported"))), nil
}

var unfitForSpec = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

// methodOf spells a name as a spec. The name itself becomes its label.
func methodOf(name string) string {
	method := strings.Trim(unfitForSpec.ReplaceAllString(name, "_"), "_-")
	if method == "" {
		return fmt.Sprintf("imported-%.3x", sha256.Sum256([]byte(name)))
	}
	return method
}

func (d dataSet) runs(method string, warn store.Warn) (runs []trace.Run, err error) {
	// The order of an archive's files must not show. That within an .info file stays, since it is the order of the restarts.
	slices.SortStableFunc(d.listings, func(a, b listing) int {
		return cmp.Or(cmp.Compare(a.suite, b.suite), a.dim-b.dim, a.function-b.function,
			cmp.Compare(strings.TrimSuffix(a.info, ".info"), strings.TrimSuffix(b.info, ".info")))
	})
	used, folders := map[string]int{}, map[[sha256.Size]byte]string{} // several listings may share a file
	leftOut := map[string][]string{}
	for _, l := range d.listings {
		for _, listed := range l.runs {
			used[l.file]++
			b, fault, err := d.trial(l, listed, used[l.file]-1)
			if err != nil {
				return nil, err
			}
			// Within one folder, equal trials are the repeats of a deterministic algorithm.
			content := sha256.Sum256(fmt.Append(nil, l.suite, l.function, l.dim, listed.instance, b))
			folders[content] = cmp.Or(folders[content], path.Dir(l.info))
			if fault == "" && folders[content] != path.Dir(l.info) {
				fault = "are copies of runs in another folder"
			}
			if fault != "" {
				leftOut[fault] = append(leftOut[fault], l.file)
			} else {
				runs = append(runs, l.run(method, listed.instance, b))
			}
		}
	}
	for _, fault := range slices.Sorted(maps.Keys(leftOut)) {
		warn("%d runs %s, and are left out; the first is in %s", len(leftOut[fault]), fault, leftOut[fault][0])
	}
	if len(runs) == 0 {
		return nil, errors.New("it has no finished run")
	}
	number(runs)
	return runs, nil
}

// trial returns the k-th run of a listing's data file, or says why it cannot be used.
func (d dataSet) trial(l listing, listed listedRun, k int) (b block, fault string, err error) {
	blocks, found := d.blocks[l.file]
	switch {
	case listed.instance == 0:
		return b, "were killed before their end", nil
	case !found:
		return b, "", fmt.Errorf("an .info file names %s, which is not there", l.file)
	case k >= len(blocks) || blocks[k].steps == nil:
		return b, "", fmt.Errorf("%s has %d runs, and its .info file lists more", l.file, len(blocks))
	}
	b = blocks[k]
	if timed := d.blocks[strings.TrimSuffix(l.file, ".dat")+".tdat"]; k < len(timed) {
		b = b.withTail(timed[k])
	}
	if !blocks[k].agrees(listed, l.whole && b.length < listed.length, k == len(blocks)-1) {
		return block{}, "were cut short, or otherwise disagree with their .info file", nil
	}
	b.length = max(b.length, listed.length)
	return b, "", nil
}

func problemOf(suite string, function, dim int) string {
	return fmt.Sprintf("%s:dim=%d:f=%d", suite, dim, function)
}

func (l listing) run(method string, instance int, b block) trace.Run {
	run := trace.Run{Key: trace.Key{Problem: problemOf(l.suite, l.function, l.dim), Method: method}, Stop: methods.Budget, Detail: "imported"}
	run.Curves = trace.Sparse(l.dim, b.length, b.steps, b.regrets)
	run.Curves.Instance = instance
	run.Score()
	if run.Regret <= finalTarget {
		run.Stop, run.Detail = methods.Converged, "imported; it reached COCO's final target"
	}
	return run
}

// number gives the runs of each problem, which are adjacent, their repetitions in the order of their instances.
func number(runs []trace.Run) {
	for len(runs) > 0 {
		end := 1
		for end < len(runs) && runs[end].Problem == runs[0].Problem {
			end++
		}
		slices.SortStableFunc(runs[:end], func(a, b trace.Run) int { return a.Curves.Instance - b.Curves.Instance })
		for rep := range end {
			runs[rep].Rep = rep
		}
		runs = runs[end:]
	}
}

func describe(runs []trace.Run, name, source string) study.Study {
	s, counts, digest := study.Default(), map[string]int{}, sha256.New()
	for _, run := range runs {
		counts[run.Problem]++
		if run.Rep == 0 {
			s.Problems = append(s.Problems, run.Problem)
		}
		fmt.Fprintln(digest, run.Problem, run.Curves.Instance, run.Steps, run.Curves.Best)
	}
	method := runs[0].Method
	s.Name = method
	s.Title = name + ", imported from " + source
	s.Methods = []string{method}
	s.Reps = slices.Max(slices.Collect(maps.Values(counts)))
	s.Labels = map[string]string{method: name}
	s.Imports = map[string]study.Import{method: {Source: source, Digest: fmt.Sprintf("%.8x", digest.Sum(nil)), Runs: counts}}
	return s
}
