package main

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

func printCommand(c console.Console) *cobra.Command {
	return &cobra.Command{
		Use:   "print DIR runs|curves|trace [PROBLEM METHOD REP]",
		Short: "Print a study's runs, their convergence curves, or every step of one, as CSV",
		Long: "Print what a study's folder holds as CSV, whatever its format, for another program to read.\n" +
			"curves has a row for each step at which a run's best regret fell, and one for its last. A trace needs the folder traces.",
		Example: "  bench print results/quick curves\n  bench print results/mine trace branin cmaes 0",
		Args:    arguments(2, 5),
		RunE: func(command *cobra.Command, args []string) error {
			wanted, known := map[string]int{"runs": 2, "curves": 2, "trace": 5}[args[1]]
			if !known {
				return spec.Unknown("table", args[1], []string{"runs", "curves", "trace"})
			} else if len(args) != wanted {
				return fmt.Errorf("a trace, and only that, takes a problem, a method and a repetition; the usage is: bench %s", command.Use)
			}
			folder, err := store.Open(args[0], store.Reading, c.Warn)
			if err != nil {
				return err
			}
			switch args[1] {
			case "runs":
				_, err = c.Out.Write(folder.Rows())
			case "curves":
				err = printCurves(c.Out, folder.Runs())
			default:
				err = printTrace(c.Out, folder, args[2], args[3], args[4])
			}
			return err
		},
	}
}

func printCurves(out io.Writer, runs []trace.Run) error {
	rows := csv.NewWriter(out)
	_ = rows.Write([]string{"problem", "method", "rep", "step", "best_regret"}) // it keeps its first error
	for _, run := range runs {
		if run.Curves == nil || run.Curves.Steps == 0 {
			continue
		}
		for _, step := range slices.Compact(append(slices.Clone(run.Curves.Best.Steps), run.Curves.Steps)) {
			regret := run.Curves.Best.RegretAt(step, run.Curves.Minimum)
			_ = rows.Write([]string{run.Problem, run.Method, strconv.Itoa(run.Rep), strconv.Itoa(step), trace.Number(regret)})
		}
	}
	rows.Flush()
	return rows.Error()
}

func printTrace(out io.Writer, folder *store.Folder, problem, method, rep string) error {
	number, err := strconv.Atoi(rep)
	key := trace.Key{Problem: problem, Method: method, Rep: number}
	switch {
	case !slices.Contains(folder.Study.Problems, problem):
		return spec.Unknown("problem", problem, folder.Study.Problems)
	case !slices.Contains(folder.Study.Methods, method):
		return spec.Unknown("method", method, folder.Study.Methods)
	case err != nil || !folder.Study.Has(key):
		return fmt.Errorf("the study has no repetition %q there; they count from 0", rep)
	}
	t := folder.Trace(key)
	if t == nil {
		return fmt.Errorf("%s has no trace of that run, as in a clone; "+
			"its curves are there, and \"bench run --recompute\" makes the traces again", folder.Dir)
	}
	return t.Encode(out)
}
