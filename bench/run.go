package main

import (
	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/studies"
)

const outHelp = "the study's folder `DIR` (default results/STUDY)"

func runCommand(c console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "run [STUDY]",
		Short: "Run a study, or the part of it that is not stored yet",
		Long: "Run a built-in study, a TOML study file, or the study that --methods and --problems describe.\n" +
			"Flags override the study. Runs that the folder already holds are not made again.",
		Example: "  bench run quick --reps 16\n  bench run --methods blossom:target=1e-4,ei:stop=pi --problems branin,gpdraw:dim=3\n" +
			"  bench run mine.toml --shard 0/3 --out part0",
		Args: arguments(0, 1), ValidArgsFunction: completeStudy,
	}
	o := studies.Options{Out: c.Out, Log: c.Err}
	flags := addStudyFlags(command)
	addWorkersFlag(command, &o.Workers)
	addReuseFlags(command, &o)
	command.Flags().StringVar(&o.Dir, "out", "", outHelp)
	command.Flags().StringVar(&o.Shard, "shard", "", "do only part `I/N` of the runs, with I from 0")
	command.Flags().StringVar(&o.Except, "except", "", "leave out the runs that the folder `DIR` already holds")
	caller := command.Flags().Bool("caller", false, "tell the Python package the folder")
	command.Flags().Lookup("caller").Hidden = true
	command.RunE = func(command *cobra.Command, args []string) error {
		if *caller {
			o.Log = console.Caller{Writer: c.Err}
		}
		s, err := flags.named(args)
		if command.Flags().Changed("shard") && err == nil { // an empty one is a script's mistake, not the whole study
			_, err = plan.ParseShard(o.Shard)
		}
		o.Recompute = recompute(command)
		if err == nil {
			_, err = s.Run(command.Context(), o)
		}
		return err
	}
	return command
}
