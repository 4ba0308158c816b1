package main

import (
	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/store"
)

func reportCommand(c console) *cobra.Command {
	var restarts bool
	command := &cobra.Command{
		Use:     "report DIR",
		Short:   "Make a study's tables, figures and page again, from its stored runs",
		Example: "  bench report results/quick",
		Args:    arguments(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			folder, err := store.Edit(args[0], c.warn)
			if err != nil {
				return err
			}
			defer folder.Close()
			if err := folder.WriteRows(); err != nil {
				return err
			}
			if restarts {
				return c.writeReport(folder, "restarts")
			}
			return c.writeReport(folder)
		},
	}
	command.Flags().BoolVar(&restarts, "restarts", false, "add the ECDF with COCO's simulated restarts")
	return command
}
