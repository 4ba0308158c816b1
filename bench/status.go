package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
)

func statusCommand(c console) *cobra.Command {
	return &cobra.Command{
		Use:   "status DIR...",
		Short: "List the stale cells of studies, and exit with 1 if there are any",
		Long: "A cell is one method on one problem. It is stale if an earlier revision or another program made it, if it lacks runs,\n" +
			"or if only its rows were kept. Nothing is run or changed. \"bench run --redo\" makes the stale cells again.",
		Example: "  bench status results/quick results/table1",
		Args:    arguments(1, math.MaxInt),
		RunE: func(_ *cobra.Command, dirs []string) error {
			total := 0
			for _, dir := range dirs {
				folder, err := store.Read(dir, c.warn)
				if err != nil {
					return err
				}
				stale := folder.Stale(plan.Today(folder.Manifest))
				fmt.Fprintf(c.out, "%s: %d of %d cells are stale\n", study.OneLine(folder.Dir), len(stale), len(folder.Study.Runnable())*len(folder.Study.Problems))
				c.listStale(stale, len(folder.Study.Problems))
				total += len(stale)
			}
			if total > 0 {
				return failed(fmt.Errorf("stale cells: %d", total))
			}
			return nil
		},
	}
}

// listStale gives one line to a method that is stale on every problem for one reason.
func (c console) listStale(stale []store.StaleCell, problems int) {
	counts := map[[2]string]int{}
	for _, cell := range stale {
		counts[[2]string{cell.Method, cell.Why}]++
	}
	for _, cell := range stale {
		switch group := [2]string{cell.Method, cell.Why}; {
		case counts[group] == 0:
			continue
		case counts[group] == problems && problems > 1:
			cell.Problem, counts[group] = "every problem", 0
		}
		fmt.Fprintln(c.out, " ", study.OneLine(fmt.Sprintf("%s on %s: %s", cell.Method, cell.Problem, cell.Why)))
	}
}
