package main

import (
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/outside/ioh"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

func exportCommand(c console) *cobra.Command {
	command := &cobra.Command{
		Use:     "export DIR --format ioh --out DIR",
		Short:   "Write a study's runs for IOHanalyzer and iohinspector",
		Example: "  bench export results/quick --format ioh --out quick-ioh",
		Args:    arguments(1, 1),
	}
	format := command.Flags().String("format", "ioh", "the `FORMAT` to write")
	out := requiredFlag(command, "out", "a new or empty folder `DIR`")
	command.RunE = func(_ *cobra.Command, args []string) error {
		if *format != "ioh" {
			return spec.Unknown("format", *format, []string{"ioh"})
		}
		folder, err := store.Read(args[0], c.warn)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(folder.Runs(), func(run trace.Run) bool { return run.Course == nil }) {
			return fmt.Errorf("%s lacks traces and records, one of which an export needs; run its study again to make them", folder.Dir)
		}
		if held, _ := os.ReadDir(*out); len(held) > 0 {
			return fmt.Errorf("%s is not empty; choose another --out", *out)
		}
		if err := os.MkdirAll(*out, 0o777); err != nil {
			return err
		}
		count, err := ioh.Export(folder, *out)
		if err == nil {
			fmt.Fprintf(c.out, "%d of the study's %d runs are in %s.\n", count, folder.Study.Size(), *out)
		}
		return failed(err)
	}
	return command
}
