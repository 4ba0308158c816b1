package main

import (
	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/outside/coco"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

func importCommand(c console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "import --format coco SOURCE --out DIR",
		Short: "Make a study's folder from one algorithm's COCO data",
		Long: "SOURCE is a folder, .tgz, .tar or .zip of runs on bbob, bbob-noisy, bbob-mixint or bbob-constrained, as in COCO's archive.\n" +
			"It is not changed or unpacked.\n" +
			"\"bench merge\" then sets its runs beside those of a study.",
		Example: "  bench import --format coco BIPOP-CMA-ES_hansen_noiseless.tgz --out bipop --as BIPOP",
		Args:    arguments(1, 1),
	}
	format := command.Flags().String("format", "coco", "the `FORMAT` to read")
	name := command.Flags().String("as", "", "the method's `NAME` (default the one in the data)")
	out := requiredFlag(command, "out", "the new study's folder `DIR`")
	command.RunE = func(_ *cobra.Command, args []string) error {
		if *format != "coco" {
			return spec.Unknown("format", *format, []string{"coco"})
		}
		s, runs, err := coco.Import(args[0], *name, c.Warn)
		if err != nil {
			return err
		}
		folder, err := store.Open(*out, store.Running, c.Warn)
		if err != nil {
			return err
		}
		defer folder.Close()
		if err := folder.Import(plan.Plan{Study: s}.Manifest(), runs); err != nil {
			return err
		}
		return finish(c, folder)
	}
	return command
}
