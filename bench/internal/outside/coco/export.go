package coco

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// identify returns a problem's numbers in COCO, or false if it is not one of COCO's as it stands.
func identify(problem string) (function, dim, firstInstance int, ok bool) {
	s := spec.Of(problem)
	function, _ = strconv.Atoi(s.Keys["f"])
	dim, _ = strconv.Atoi(s.Keys["dim"])
	instance, _ := strconv.ParseFloat(cmp.Or(s.Keys["instance"], "1"), 64)
	return function, dim, int(instance), s.Without("instance").String() == problemOf("bbob", function, dim)
}

// Check refuses a study that has nothing for cocopp.
func Check(s study.Study) error {
	if !slices.ContainsFunc(s.Problems, func(problem string) bool { _, _, _, ok := identify(problem); return ok }) {
		return errors.New("COCO's format is for the problem bbob, without noise or a transform, and the study has none; " +
			"--format ioh takes any problem")
	}
	return nil
}

// Export writes a folder for each method, and returns the number of runs written.
// A run that failed is written as far as it got, unless it made no evaluation.
func Export(folder *store.Folder, dir string) (count int, err error) {
	files := map[string][]byte{}
	cells := trace.Cells(folder.Runs())
	for _, method := range folder.Study.Methods {
		for _, problem := range folder.Study.Problems {
			function, dim, first, ok := identify(problem)
			cell := slices.DeleteFunc(cells[[2]string{problem, method}], func(run trace.Run) bool { return run.Steps == 0 })
			if !ok || len(cell) == 0 {
				continue
			}
			// cocopp wants each data file in one record, so a second range of instances gets its own.
			data := fmt.Sprintf("data_f%d/bbobexp_f%[1]d_DIM%d_i%d", function, dim, first)
			home := folder.Study.ExportName(method)
			info := filepath.Join(home, fmt.Sprintf("bbobexp_f%d.info", function))
			files[info] = fmt.Appendf(files[info], "suite = 'bbob', funcId = %d, DIM = %d, Precision = 1.000e-08, algId = '%s', "+
				"data_format = 'bbob-new2'\n%% %s\n%s.dat",
				function, dim, home, strings.ToValidUTF8(folder.Study.Label(method), ""), data)
			var blocks []byte
			for _, run := range cell {
				files[info] = fmt.Appendf(files[info], ", %d:%d|%.1e",
					cmp.Or(run.Curves.Instance, first+run.Rep), run.Steps, bestAt(run.Curves, run.Steps))
				blocks = appendBlock(blocks, run.Curves)
			}
			files[info], count = append(files[info], '\n'), count+len(cell)
			files[filepath.Join(home, data+".dat")] = blocks
			files[filepath.Join(home, data+".tdat")] = blocks
		}
	}
	for name, content := range files {
		if err := store.WriteAtomically(filepath.Join(dir, name), content, false); err != nil {
			return 0, err
		}
	}
	return count, nil
}

// bestAt stands in for no value as COCO's own logger does for an infinity. It keeps a regret
// that was rounded onto a target clear of it, on its true side, where printing cannot move it across.
func bestAt(c *trace.Curves, step int) float64 {
	regret := math.Min(c.Best.RegretAt(step, c.Minimum), 3e21)
	rung := trace.Rung(regret)
	if rung > 0 {
		regret = max(regret, trace.Ladder[rung-1]*(1+1e-6))
	}
	if rung < len(trace.Ladder) {
		regret = min(regret, trace.Ladder[rung]*(1-1e-6))
	}
	return regret
}

// appendBlock writes the first evaluation, each improvement, and the last.
func appendBlock(out []byte, c *trace.Curves) []byte {
	out = fmt.Appendf(out, "%% f evaluations | g evaluations | best noise-free fitness - Fopt (%.12e) + sum g_i+ "+
		"| measured fitness | best measured fitness\n", c.Minimum)
	best := math.Inf(1)
	for _, step := range slices.Compact(slices.Concat([]int{1}, c.Best.Steps, []int{c.Steps})) {
		best = min(best, bestAt(c, step))
		out = fmt.Appendf(out, "%d 0 %+10.9e %+10.9e %+10.9[3]e\n", step, best, best+c.Minimum)
	}
	return out
}
