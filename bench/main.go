// Bench compares optimisers on test problems, and makes the tables and figures.
// Run "bench help" for its subcommands, or see docs/studies.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// Exit statuses.
const (
	statusFailed      = 1
	statusBadInput    = 2
	statusUndecided   = 3
	statusInterrupted = 130
)

// exit is an error with a status. Any other error is taken as bad input.
type exit struct {
	error
	status int
}

func (e exit) Unwrap() error { return e.error }

// failed marks an error that came up during the work.
func failed(err error) error {
	if err == nil {
		return nil
	}
	return exit{err, statusFailed}
}

// console is where a command writes: results to out, and all else to err.
type console struct{ out, err io.Writer }

func (c console) warn(format string, args ...any) {
	fmt.Fprintln(c.err, "bench:", study.OneLine(fmt.Sprintf(format, args...)))
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(execute(ctx, os.Args[1:], console{os.Stdout, os.Stderr}))
}

func execute(ctx context.Context, args []string, c console) int {
	root := rootCommand(c)
	if len(args) == 0 {
		args = []string{"run", "quick"}
	}
	root.SetArgs(args)
	err := root.ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	c.warn("%v", err)
	if e, ok := errors.AsType[exit](err); ok {
		return e.status
	}
	return statusBadInput
}

func rootCommand(c console) *cobra.Command {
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
	root.SetOut(c.out)
	root.SetErr(c.err)
	root.SetFlagErrorFunc(explainFlag)
	root.SetVersionTemplate(versionTemplate)
	root.AddCommand(runCommand(c), paperCommand(c), reportCommand(c), checkCommand(c), statusCommand(c), mergeCommand(c), submitCommand(c),
		importCommand(c), exportCommand(c), minimizeCommand(c), listCommand(c))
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
