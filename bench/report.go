package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/minimize/journalpage"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/report"
	"github.com/blossombench/blossombench/bench/internal/store"
)

// The widths, in inches, at which a figure can be laid out.
const narrowest, widest = 2.0, 30.0

func reportCommand(c console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "report DIR|JOURNAL",
		Short: "Make a study's tables, figures and page again, a view of them, or a page about a journal",
		Long: "Make a study's tables, figures and page again from its stored runs, without running anything.\n" +
			"With any flag that picks, cuts, renames or lays out, it makes a view, in a folder of its own, and leaves the study as it is.\n" +
			"Given the journal of minimize, it writes a page and the evaluations as CSV, even while that run goes on.",
		Example: "  bench report results/quick\n  bench report results/table1 --methods blossom,ei --problems Branin " +
			"--show regret --width 3.3 --out paper\n" +
			"  bench report new --against mine@old\n" +
			"  bench report run.jsonl --out run",
		Args: arguments(1, 1),
	}
	var view report.View
	flags := command.Flags()
	flags.StringSliceVar(&view.Methods, "methods", nil,
		"only these methods, in this order, as `SPEC,...` or labels; part of a spec picks all that have it")
	flags.StringSliceVar(&view.Problems, "problems", nil, "only these problems, as `SPEC,...` or labels")
	flags.StringVar(&view.Against, "against", "",
		"set each other method against this `METHOD`, over all the problems; METHOD@DIR takes it from another study's folder")
	flags.StringVar(&view.Targets, "targets", "",
		"the `TARGETS`: absolute, relative, or a range such as 1e2..1e-8 or relative:1e-1..1e-7 (by default absolute on COCO's problems alone)")
	flags.StringSliceVar(&view.Show, "show", nil, "these sections, as `NAME,...`, in place of the study's")
	flags.IntVar(&view.Limit.Budget, "budget", 0, "as if every run had been cut at `N` evaluations")
	flags.IntVar(&view.Limit.PerDim, "budget-per-dim", 0, "as if every run had been cut at `N` times its problem's dimension")
	command.MarkFlagsMutuallyExclusive("budget", "budget-per-dim")
	flags.StringArrayVar(&view.Labels, "label", nil,
		"show a method or a problem under another name, as `SPEC=TEXT`, which may have mathematics between $ signs; repeat it")
	flags.StringArrayVar(&view.Colours, "colour", nil, "draw a method in a colour, as `SPEC=COLOUR`, such as blue or #0072b2; repeat it")
	flags.StringVar((*string)(&view.Legend), "legend", "",
		"the legend's `PLACE`: below, above, right, none, or a corner of the first panel, such as top-left")
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.Replace(name, "color", "colour", 1))
	})
	flags.Float64Var(&view.Width, "width", 0, "lay figures and LaTeX tables out for so many `INCHES`, such as 3.3 for a column")
	flags.StringVar(&view.Out, "out", "", "write to this `DIR` (by default the study's own, its subfolder view for a view, "+
		"and JOURNAL-report)")
	restarts := flags.Bool("restarts", false, "add the ECDF with COCO's simulated restarts")
	command.RunE = func(_ *cobra.Command, args []string) error {
		if flags.Changed("width") && !(view.Width >= narrowest && view.Width <= widest) {
			return fmt.Errorf("--width is %v; it must be from %v to %v inches", view.Width, narrowest, widest)
		}
		limit := view.Limit.Budget + view.Limit.PerDim
		if (flags.Changed("budget") || flags.Changed("budget-per-dim")) && (limit < 1 || limit > math.MaxInt32) {
			return fmt.Errorf("the budget is %d; it must be from 1 to %d", limit, math.MaxInt32)
		}
		for name, value := range map[string]string{"against": view.Against, "targets": view.Targets} {
			if flags.Changed(name) && value == "" {
				return fmt.Errorf("--%s is empty", name)
			}
		}
		if *restarts {
			view.More = []string{"restarts"}
		}
		partial := slices.ContainsFunc([]string{"methods", "problems", "against", "targets",
			"show", "width", "budget", "budget-per-dim", "label", "colour", "legend"}, flags.Changed)
		if info, err := os.Stat(args[0]); err != nil || info.IsDir() || info.Name() == store.ManifestName {
			return reportStudy(c, args[0], view, partial)
		}
		if partial || *restarts {
			return fmt.Errorf("%s is a file, and the report of a journal takes no flag but --out", args[0])
		}
		return reportJournal(c, args[0], cmp.Or(view.Out, strings.TrimSuffix(args[0], filepath.Ext(args[0]))+"-report"))
	}
	return command
}

func reportStudy(c console.Console, dir string, view report.View, partial bool) error {
	if !partial && (view.Out == "" || sameFile(dir, view.Out)) {
		folder, err := store.Open(dir, store.Reporting, c.Warn)
		if err != nil {
			return err
		}
		defer folder.Close()
		if err := folder.CheckWhole(); err != nil {
			return err
		}
		if err := folder.WriteRows(); err != nil {
			return console.Failed(err)
		}
		return report.Write(folder, plan.Traits(folder.Manifest), report.View{More: view.More}, c)
	}
	folder, err := store.Open(dir, store.Reading, c.Warn)
	if err != nil {
		return err
	}
	view.Out = cmp.Or(view.Out, folder.Path("view"))
	traits := plan.Traits(folder.Manifest)
	if err := addEarlierVersion(c, folder, view.Against); err != nil {
		return err
	}
	whole, _, _ := folder.Reported()
	if err := view.Check(whole, traits); err != nil {
		return err
	}
	if err := store.CheckView(view.Out); err != nil {
		return err
	}
	return report.Write(folder, traits, view, c)
}

// addEarlierVersion reads METHOD@DIR, unless that is the name or the label of one of the study's own.
func addEarlierVersion(c console.Console, folder *store.Folder, against string) error {
	method, dir, elsewhere := strings.Cut(against, "@")
	s := folder.Study
	if !elsewhere || slices.Contains(slices.Concat(s.Methods, s.LabelsOf(s.Methods)), against) {
		return nil
	}
	other, err := store.Open(dir, store.Reading, c.Warn)
	if err == nil {
		err = folder.SetBeside(other, method, against)
	}
	if err != nil {
		return fmt.Errorf("--against: %w", err)
	}
	return nil
}

func reportJournal(c console.Console, path, out string) error {
	contents, err := journal.Read(path)
	if err := cmp.Or(err, store.CheckView(out)); err != nil {
		return err
	}
	files, err := journalpage.Files(filepath.Base(path), contents)
	if err == nil {
		err = store.WriteView(out, files)
	}
	if err == nil {
		fmt.Fprintf(c.Out, "The %d evaluations are in %s; open %s.\n", len(contents.Entries),
			filepath.Join(out, "evaluations.csv"), filepath.Join(out, "report.html"))
	}
	return console.Failed(err)
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// finish stores the runs that a folder was given, and reports on them.
func finish(c console.Console, folder *store.Folder) error {
	if err := folder.Flush(); err != nil {
		return console.Failed(err)
	}
	return report.Write(folder, plan.Traits(folder.Manifest), report.View{}, c)
}
