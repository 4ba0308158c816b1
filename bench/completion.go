package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/study"
)

// addHelpAndCompletion adds cobra's own two subcommands, and brings them into line with ours.
func addHelpAndCompletion(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	help, _, _ := root.Find([]string{"help"})
	help.Example = "  bench help run"
	completion, _, _ := root.Find([]string{"completion"})
	completion.Example = "  source <(bench completion bash)\n  bench completion fish | source"
	// Left alone, it would answer a misspelt shell with its help and status 0, which the shell would then run.
	completion.Args, completion.RunE = cobra.ArbitraryArgs, refuseSubcommand("shell")
}

// completeStudy offers the built-in studies, or files if none fits.
func completeStudy(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	return startingWith(typed, study.Builtins()), cobra.ShellCompDirectiveDefault
}

// completeSpecs completes the last name, key or choice in a flag's list of specs.
func completeSpecs(command *cobra.Command, flag string, entries []catalogue.Entry) {
	// It fails only for a flag that does not exist.
	_ = command.RegisterFlagCompletionFunc(flag, func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		name, _, keyed := strings.Cut(typed[strings.LastIndex(typed, ",")+1:], ":")
		done := typed[:strings.LastIndexAny(typed, ",:")+1]
		var offers []string
		for _, entry := range entries {
			if !keyed {
				offers = append(offers, done+entry.Name)
			} else if entry.Name == name {
				offers = append(offers, keyOffers(done, entry.Keys)...)
			}
		}
		return startingWith(typed, offers), cobra.ShellCompDirectiveNoSpace | cobra.ShellCompDirectiveNoFileComp
	})
}

func keyOffers(done string, keys []catalogue.Key) (offers []string) {
	for _, key := range keys {
		if key.Choices == nil {
			offers = append(offers, done+key.Name+"=")
		}
		for _, choice := range key.Choices {
			offers = append(offers, done+key.Name+"="+choice)
		}
	}
	return offers
}

func startingWith(typed string, offers []string) []string {
	return slices.DeleteFunc(offers, func(offer string) bool { return !strings.HasPrefix(offer, typed) })
}
