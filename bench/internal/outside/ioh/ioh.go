// Package ioh writes a study in IOHprofiler's format, for IOHanalyzer and iohinspector.
package ioh

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// The readers choose their parser by this version, and need every one of these keys.
const formatVersion = "0.3.23"

type experiment struct {
	Version      string     `json:"version"`
	Suite        string     `json:"suite"`
	FunctionID   int        `json:"function_id"`
	FunctionName string     `json:"function_name"`
	Maximization bool       `json:"maximization"`
	Algorithm    algorithm  `json:"algorithm"`
	Attributes   []string   `json:"attributes"`
	Scenarios    []scenario `json:"scenarios"`
}

type algorithm struct {
	Name string `json:"name"`
	Info string `json:"info"`
}

type scenario struct {
	Dimension int    `json:"dimension"`
	Path      string `json:"path"`
	Runs      []run  `json:"runs"`
}

type run struct {
	Instance int `json:"instance"`
	Evals    int `json:"evals"`
	Best     struct {
		Evals int       `json:"evals"`
		Y     float64   `json:"y"`
		X     []float64 `json:"x"`
	} `json:"best"`
}

// Export writes a folder for each method, and returns the number of runs written.
// A run that failed is written as far as it got, unless it made no evaluation.
func Export(folder *store.Folder, dir string) (int, error) {
	cells, count := trace.Cells(folder.Runs()), 0
	for i, problem := range folder.Study.Problems {
		for _, method := range folder.Study.Methods {
			e := experiment{
				Version: formatVersion, Suite: "blossombench", FunctionID: i + 1, FunctionName: spec.FileName(problem),
				Algorithm: algorithm{method, folder.Study.Label(method)}, Attributes: []string{"evaluations", "raw_y", "regret"},
			}
			written, err := e.write(folder, cells[[2]string{problem, method}], filepath.Join(dir, spec.FileName(method)))
			if count += written; err != nil {
				return count, err
			}
		}
	}
	return count, nil
}

func (e experiment) write(folder *store.Folder, cell trace.Cell, dir string) (int, error) {
	var s scenario
	var data bytes.Buffer
	for _, stored := range cell {
		if stored.Steps == 0 {
			continue
		}
		data.WriteString("evaluations raw_y regret\n")
		if !folder.Traced(stored.Key) {
			writeCourse(&data, stored)
		} else if t, err := folder.Trace(stored.Key); err != nil {
			return 0, err
		} else {
			writeSteps(&data, t)
		}
		s.Dimension, s.Runs = stored.Course.Dim, append(s.Runs, describe(stored))
	}
	if s.Runs == nil {
		return 0, nil
	}
	name := fmt.Sprintf("f%d_%s", e.FunctionID, e.FunctionName)
	s.Path = fmt.Sprintf("data_%s/IOHprofiler_f%d_DIM%d.dat", name, e.FunctionID, s.Dimension)
	e.Scenarios = []scenario{s}
	index, err := json.MarshalIndent(e, "", " ")
	if err == nil {
		err = store.WriteAtomically(filepath.Join(dir, s.Path), data.Bytes(), false)
	}
	if err == nil {
		err = store.WriteAtomically(filepath.Join(dir, "IOHprofiler_"+name+".json"), append(index, '\n'), false)
	}
	return len(s.Runs), err
}

// finite stands in for a value that the readers would drop, along with its row.
func finite(value float64) float64 {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return 1e300
	}
	return max(value, 0)
}

func describe(stored trace.Run) run {
	c := stored.Course
	r := run{Instance: stored.Rep%math.MaxUint16 + 1, Evals: c.Steps} // the readers keep it in 16 bits
	r.Best.Evals, r.Best.Y, r.Best.X = c.BestStep, finite(c.Best.RegretAt(c.Steps, c.Minimum)), c.BestX
	return r
}

// writeRow writes a step. raw_y is the evaluation's value above the minimum,
// as in BBOB, and regret is that of the recommendation, which can go up.
func writeRow(out *bytes.Buffer, step int, rawY, regret float64) {
	fmt.Fprintf(out, "%d %.16e %.16e\n", step, finite(rawY), finite(regret))
}

func writeSteps(out *bytes.Buffer, t *trace.Trace) {
	for i, step := range t.History {
		writeRow(out, i+1, step.Y-t.Minimum, step.Value-t.Minimum)
	}
}

// writeCourse writes the steps at which something changed, with the best value so far, as IOHprofiler's own logger does.
func writeCourse(out *bytes.Buffer, stored trace.Run) {
	c := stored.Course
	for _, step := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(c.Best.Steps, c.Recommended.Steps, []int{c.Steps})))) {
		writeRow(out, step, c.Best.RegretAt(step, c.Minimum), c.RegretAt(step))
	}
}
