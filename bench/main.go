// Bench compares optimisers on test problems, and makes the tables and figures.
// Run "bench help" for its subcommands, or see docs/studies.md.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/spf13/pflag"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// output remembers a write that failed, as on a full disk, so that no command ends well without its results.
type output struct {
	file *os.File
	err  error
}

func (o *output) Write(text []byte) (int, error) {
	written, err := o.file.Write(text)
	o.err = cmp.Or(o.err, err)
	return written, err
}

// Fd lets the width of a terminal be asked.
func (o *output) Fd() uintptr { return o.file.Fd() }

func main() {
	limitGarbage()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	out := &output{file: os.Stdout}
	c := console.New(out, os.Stderr)
	status := execute(ctx, os.Args[1:], c)
	if out.err != nil && status == 0 {
		c.Warn("%v", out.err)
		status = console.StatusFailed
	}
	os.Exit(status)
}

func execute(ctx context.Context, args []string, c console.Console) int {
	root := rootCommand(c)
	if len(args) == 0 {
		args = []string{"run", "quick"}
	}
	root.SetArgs(args)
	err := root.ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	c.Warn("%v", err)
	return console.Status(err)
}

func rootCommand(c console.Console) *cobra.Command {
	root := &cobra.Command{
		Use:   "bench",
		Short: "Compare BLOSSOM with other optimisers, reproducibly",
		Long: "Compare BLOSSOM with other optimisers, reproducibly.\n\nWith no arguments it is \"bench run quick\". " +
			"The exit status is 0 when done,\n1 for a regression or a failed run, 2 for bad usage or input, and 3 if check cannot tell.",
		Version:       releaseName(),
		Example:       "  bench\n  bench help run",
		SilenceErrors: true, SilenceUsage: true,
		Args: cobra.ArbitraryArgs,
		RunE: refuseSubcommand("command"),
	}
	root.SetOut(c.Out)
	root.SetErr(c.Err)
	root.SetFlagErrorFunc(explainFlag)
	root.SetVersionTemplate(versionTemplate)
	root.AddCommand(runCommand(c), paperCommand(c), reportCommand(c), checkCommand(c), statusCommand(c), mergeCommand(c), submitCommand(c),
		importCommand(c), exportCommand(c), archiveCommand(c), printCommand(c), minimizeCommand(c), listCommand(c))
	addHelpAndCompletion(root)
	return root
}

// refuseSubcommand is what a command does if the first argument names none of its subcommands.
func refuseSubcommand(kind string) func(*cobra.Command, []string) error {
	return func(parent *cobra.Command, args []string) error {
		var names []string
		for _, command := range parent.Commands() {
			names = append(names, command.Name())
		}
		return spec.Unknown(kind, append(args, "")[0], names)
	}
}

func explainFlag(command *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() == "" {
		if !command.HasParent() {
			return fmt.Errorf("%w; flags follow a subcommand, as in \"bench run quick --reps 4\"", err)
		}
		var names []string
		command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
		return spec.Unknown("flag", "--"+unknown.GetSpecifiedName(), names)
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok && strings.Contains(invalid.GetFlag().Value.Type(), "int") {
		return fmt.Errorf("--%s is %q; it must be a whole number in its range", invalid.GetFlag().Name, invalid.GetValue())
	}
	return err
}
