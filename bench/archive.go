package main

import (
	"cmp"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/archive"
	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

func archiveCommand(c console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "archive DIR",
		Short: "Write a zip file from which a reviewer can replay a study",
		Long: "Write a zip file with a study's runs and report, its study file, your sources, the versions that made the runs, " +
			"and how to replay them.\n" +
			"It refuses a study that is unfinished, or whose code has changed since it ran.",
		Example: "  bench archive results/mine\n  bench archive results/mine --include LICENSE --include 'data/*.csv' --out supplement.zip",
		Args:    arguments(1, 1),
	}
	o := archive.Options{Release: releaseName()}
	out := command.Flags().String("out", "", "the new zip `FILE` (by default the study's name with .zip)")
	command.Flags().StringArrayVar(&o.Include, "include", nil, "also pack the files that match this `PATTERN`; repeat it")
	command.RunE = func(_ *cobra.Command, args []string) error {
		folder, err := store.Open(args[0], store.Reading, c.Warn)
		if err != nil {
			return err
		}
		path := cmp.Or(*out, spec.SafeName(folder.Study.Name)+".zip")
		if _, err := os.Lstat(path); err == nil {
			return fmt.Errorf("%s exists; remove it, or choose another --out", path)
		}
		return archive.Write(folder, path, o, c)
	}
	return command
}
