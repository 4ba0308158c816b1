package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
)

func statusCommand(c console.Console) *cobra.Command {
	return &cobra.Command{
		Use:   "status DIR...",
		Short: "List the stale cells of studies, and exit with 1 if there are any, or if a study's file has changed",
		Long: "A cell is one method on one problem. It is stale if an earlier revision or another program made it, if it lacks runs,\n" +
			"or if only its rows were kept. Nothing is changed. It also mentions any Python or package whose version has changed.\n" +
			"\"bench run --redo\" makes the stale cells again.",
		Example: "  bench status results/quick results/table1",
		Args:    arguments(1, math.MaxInt),
		RunE: func(_ *cobra.Command, dirs []string) error {
			total, edited := 0, 0
			for _, dir := range dirs {
				folder, err := store.Open(dir, store.Reading, c.Warn)
				if err != nil {
					return err
				}
				edits, now := folder.Study.Edits(), folder.Manifest
				now.Study = edits.Study
				today, cells := plan.Today(now), 0
				for range folder.Study.Cells() {
					cells++
				}
				stale := folder.Stale(today)
				fmt.Fprintf(c.Out, "%s: %d of %d cells are stale\n", study.OneLine(folder.Dir), len(stale), cells)
				listStale(c, stale, len(folder.Study.Problems))
				for _, change := range slices.Concat(edits.Settings, edits.Programs) {
					fmt.Fprintln(c.Out, "  changed:", study.OneLine(change))
					edited++
				}
				for _, note := range slices.Concat(edits.Notes,
					plan.ChangedVersions(folder.Study, folder.Runs()), plan.Unwatched(folder.Manifest, today)) {
					fmt.Fprintln(c.Out, "  note:", study.OneLine(note))
				}
				total += len(stale)
			}
			switch {
			case total > 0:
				return console.Failed(fmt.Errorf("stale cells: %d", total))
			case edited > 0:
				return console.Failed(errors.New("a study file has changed since it was run"))
			}
			return nil
		},
	}
}

// listStale gives one line to a method that is stale on every problem for one reason.
func listStale(c console.Console, stale []store.StaleCell, problems int) {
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
		fmt.Fprintln(c.Out, " ", study.OneLine(fmt.Sprintf("%s on %s: %s", cell.Method, cell.Problem, cell.Why)))
	}
}
