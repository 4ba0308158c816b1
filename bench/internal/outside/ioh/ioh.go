// Package ioh writes a study in IOHprofiler's format, for IOHanalyzer and iohinspector.
package ioh

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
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
func Export(folder *store.Folder, traits map[string]study.Traits, dir string) (count int, err error) {
	cells, owners := trace.Cells(folder.Runs()), map[int]string{}
	experiments := map[string]*experiment{}
	for _, problem := range folder.Study.Problems {
		function, firstInstance := withoutInstance(traits[problem].Function)
		id := functionID(function)
		if owner := cmp.Or(owners[id], function); owner != function {
			return 0, fmt.Errorf("%s and %s have the same function id, %d; export them from different studies", owner, function, id)
		}
		owners[id] = function
		for _, method := range folder.Study.Methods {
			home := filepath.Join(dir, folder.Study.ExportName(method))
			name := fmt.Sprintf("f%d_%s", id, spec.FileName(function))
			s, data := readScenario(folder, cells[[2]string{problem, method}], firstInstance)
			if s.Runs == nil {
				continue
			}
			index := filepath.Join(home, "IOHprofiler_"+name+".json")
			e := cmp.Or(experiments[index], &experiment{
				Version: formatVersion, Suite: "blossombench", FunctionID: id, FunctionName: spec.FileName(function),
				Algorithm: algorithm{method, folder.Study.Label(method)}, Attributes: []string{"evaluations", "raw_y", "regret"},
			})
			s.Path = fmt.Sprintf("data_%s/IOHprofiler_f%d_DIM%d.dat", name, id, s.Dimension)
			// Another range of a function's instances goes on in the same scenario.
			if i := slices.IndexFunc(e.Scenarios, func(held scenario) bool { return held.Path == s.Path }); i >= 0 {
				e.Scenarios[i].Runs = append(e.Scenarios[i].Runs, s.Runs...)
			} else {
				e.Scenarios = append(e.Scenarios, s)
			}
			experiments[index], count = e, count+len(s.Runs)
			if err := appendTo(filepath.Join(home, s.Path), data); err != nil {
				return 0, err
			}
		}
	}
	return count, writeIndices(experiments)
}

func appendTo(path string, data []byte) error {
	held, _ := os.ReadFile(path) // there is none at first
	return store.WriteAtomically(path, append(held, data...), false)
}

func writeIndices(experiments map[string]*experiment) error {
	for path, e := range experiments {
		index, err := json.MarshalIndent(e, "", " ")
		if err == nil {
			err = store.WriteAtomically(path, append(index, '\n'), false)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// withoutInstance parts one of BBOB's functions from the instance of its first repetition. That of any other is 1.
func withoutInstance(function string) (string, int) {
	s := spec.Of(function)
	first, _ := strconv.ParseFloat(cmp.Or(s.Keys["instance"], "1"), 64)
	return s.Without("instance").String(), int(first)
}

// functionID is the same in every study and dimension. BBOB's functions keep their numbers.
// Any other has a digest of its name, above IOHprofiler's own suites and within its 16 bits.
func functionID(function string) int {
	const first = 2000
	if s := spec.Of(function); s.Without("f").String() == "bbob" {
		number, _ := strconv.Atoi(cmp.Or(s.Keys["f"], "1"))
		return number
	}
	return first + int(crc32.ChecksumIEEE([]byte(function))%(math.MaxUint16-first))
}

func readScenario(folder *store.Folder, cell trace.Cell, firstInstance int) (scenario, []byte) {
	var s scenario
	var data bytes.Buffer
	for _, stored := range cell {
		if stored.Steps == 0 {
			continue
		}
		data.WriteString("evaluations raw_y regret\n")
		if t := folder.Trace(stored.Key); t != nil {
			writeSteps(&data, t, stored.Curves.Minimum)
		} else {
			writeCurves(&data, stored)
		}
		s.Dimension, s.Runs = stored.Curves.Dim, append(s.Runs, describe(stored, firstInstance))
	}
	return s, data.Bytes()
}

// finite stands in for a value that the readers would drop, along with its row.
func finite(value float64) float64 {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return 1e300
	}
	return max(value, 0)
}

func describe(stored trace.Run, firstInstance int) run {
	c := stored.Curves
	r := run{Instance: (cmp.Or(c.Instance, firstInstance+stored.Rep)-1)%math.MaxUint16 + 1, Evals: c.Steps} // the readers keep it in 16 bits
	r.Best.Evals = c.BestStep
	r.Best.Y = finite(c.Best.RegretAt(c.Steps, c.Minimum))
	r.Best.X = c.BestX
	return r
}

// writeRow writes a step. raw_y is the evaluation's value above the minimum,
// as in BBOB, and regret is that of the recommendation, which can go up.
func writeRow(out *bytes.Buffer, step int, rawY, regret float64) {
	fmt.Fprintf(out, "%d %.16e %.16e\n", step, finite(rawY), finite(regret))
}

func writeSteps(out *bytes.Buffer, t *trace.Trace, minimum float64) {
	for i, step := range t.History {
		writeRow(out, i+1, step.Noiseless()-minimum, step.Value-minimum)
	}
}

// writeCourse writes the steps at which something changed, with the best value so far, as IOHprofiler's own logger does.
func writeCurves(out *bytes.Buffer, stored trace.Run) {
	c := stored.Curves
	for _, step := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(c.Best.Steps, c.Recommended.Steps, []int{c.Steps})))) {
		writeRow(out, step, c.Best.RegretAt(step, c.Minimum), c.RegretAt(step))
	}
}
