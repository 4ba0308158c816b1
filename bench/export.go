package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/outside/coco"
	"github.com/blossombench/blossombench/bench/internal/outside/ioh"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

func exportCommand(c console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:     "export DIR --format ioh|coco --out DIR",
		Short:   "Write a study's runs for IOHanalyzer and iohinspector, or for COCO's cocopp",
		Example: "  bench export results/quick --format ioh --out quick-ioh\n  bench export results/bbob --format coco --out exdata",
		Args:    arguments(1, 1),
	}
	format := command.Flags().String("format", "ioh", "the `FORMAT` to write: ioh or coco")
	out := requiredFlag(command, "out", "a new or empty folder `DIR`")
	command.RunE = func(_ *cobra.Command, args []string) error {
		if formats := []string{"ioh", "coco"}; !slices.Contains(formats, *format) {
			return spec.Unknown("format", *format, formats)
		}
		folder, err := store.Open(args[0], store.Reading, c.Warn)
		if err != nil {
			return err
		}
		if !trace.Cell(folder.Runs()).HasCurves() {
			return fmt.Errorf("%s lacks traces and records, one of which an export needs; run its study again to make them", folder.Dir)
		}
		export := func() (int, error) { return ioh.Export(folder, plan.Traits(folder.Manifest), *out) }
		if *format == "coco" {
			if err := coco.Check(folder.Study); err != nil {
				return err
			}
			export = func() (int, error) { return coco.Export(folder, *out) }
		}
		if held, _ := os.ReadDir(*out); len(held) > 0 {
			return fmt.Errorf("%s is not empty; choose another --out", *out)
		}
		if err := os.MkdirAll(*out, 0o777); err != nil {
			return err
		}
		count, err := export()
		if err != nil { // half an export would pass for a whole one, and the folder was empty
			written, _ := os.ReadDir(*out)
			for _, entry := range written {
				_ = os.RemoveAll(filepath.Join(*out, entry.Name())) // the first error is the one to report
			}
			return console.Failed(err)
		}
		fmt.Fprintf(c.Out, "%d of the study's %d runs are in %s.\n", count, folder.Study.Size(), *out)
		return nil
	}
	return command
}
