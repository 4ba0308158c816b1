package main

import (
	"cmp"
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/studies"
)

// paperStudies are in the order of the paper.
var paperStudies = []string{"jitter", "illustration", "draws", "table1", "demand"}

func paperCommand(c console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "paper",
		Short: "Make every table and figure of the BLOSSOM paper",
		Long: "Run the built-in studies jitter, illustration, draws, table1 and demand, each into a folder of its own.\n" +
			"It takes about 10 minutes on two cores, and goes on from where it was stopped.",
		Example: "  bench paper\n  bench paper --data demanddata_2015.csv --out mine",
		Args:    arguments(0, 0),
	}
	o := studies.Options{Out: c.Out, Log: c.Err}
	addWorkersFlag(command, &o.Workers)
	addReuseFlags(command, &o)
	flags := addSettingFlags(command)
	out := command.Flags().String("out", "results", "the `DIR` that holds the studies' folders")
	command.RunE = func(command *cobra.Command, _ []string) error {
		settings, err := flags.study()
		if err != nil {
			return err
		}
		var all []studies.Study // each is checked before any is run
		var folders []string
		for _, name := range paperStudies {
			s := settings
			if builtin, _ := study.Load(name); !plan.ReadsData(builtin) {
				s.Data = ""
			}
			s.File = name
			_, folder, err := plan.Request(s).Plan()
			if err != nil {
				return err
			}
			all, folders = append(all, s), append(folders, folder)
		}
		var failure error
		for i, s := range all {
			o.Dir, o.Recompute = filepath.Join(*out, folders[i]), cmp.Or(recompute(command), new(true))
			_, err := s.Run(command.Context(), o)
			failure = cmp.Or(failure, err)
			if err != nil && !errors.Is(err, studies.ErrRunsFailed) {
				return err
			}
		}
		return failure
	}
	return command
}
