package main

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/study"
)

func listCommand(c console.Console) *cobra.Command {
	return &cobra.Command{
		Use:     "list",
		Short:   "List the methods, problems and studies, with their keys and defaults",
		Example: "  bench list",
		Args:    arguments(0, 0),
		RunE: func(*cobra.Command, []string) error {
			out := tabwriter.NewWriter(c.Out, 0, 0, 2, ' ', 0)
			fmt.Fprintln(out, "A SPEC is name[:key=value]..., as in blossom:target=1e-4. The first value of a key is its default.")
			fmt.Fprintln(out, "A value may be a list or a range, as in bbob:dim=2/5/10:f=1..5, which gives a spec for each combination.")
			listEntries(out, "Methods", catalogue.Catalogue{}.Methods())
			listEntries(out, "Problems", catalogue.Catalogue{}.Problems())
			fmt.Fprint(out, "\nStudies\n")
			for _, name := range study.Builtins() {
				s, unread := study.Load(name)
				p, unplanned := plan.New(s)
				if err := cmp.Or(unread, unplanned); err != nil {
					return err
				}
				fmt.Fprintf(out, "  %s\t%s (%d runs, budget %s)\n", name, s.Title, p.Study.Size(), s.DescribeBudget())
			}
			return console.Failed(out.Flush())
		},
	}
}

func listEntries(out *tabwriter.Writer, title string, entries []catalogue.Entry) {
	fmt.Fprintf(out, "\n%s\n", title)
	for _, entry := range entries {
		fmt.Fprintf(out, "  %s\t%s\n", entry.Name, entry.Help)
		for _, key := range entry.Keys {
			fmt.Fprintf(out, "    :%s=%s\t  %s\n", key.Name, cmp.Or(strings.Join(key.Choices, "|"), key.Default, "NUMBER"), key.Help)
		}
	}
}
