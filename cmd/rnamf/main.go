// Command rnamf infers the evolution of structured RNA on a tree, and solves general CTBNs.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"rnamf/branching"
	"rnamf/internal/load"
	"rnamf/internal/numeric/memory"
)

// version is set by the release script.
var version = "0.4.0"

// usageError is the user's to mend, and gives exit status 2.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func asUsage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

func main() {
	memory.Tune()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	ctx = memory.Watch(ctx)
	s := &session{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	ended := make(chan error, 1)
	go func() { ended <- s.run(ctx, os.Args) }()
	context.AfterFunc(ctx, func() {
		stop()
		// Writing stops at once and cleans up. This ends a wait for input, or one long step of a solver.
		if !errors.Is(context.Cause(ctx), memory.ErrExhausted) {
			time.Sleep(time.Second)
		}
		s.writing.Lock()
		ended <- context.Canceled
	})
	os.Exit(s.end(ctx, <-ended))
}

func (s *session) run(ctx context.Context, args []string) error {
	app := &cli.App{
		Name: "rnamf", HelpName: "rnamf", Version: version,
		Usage:       "ancestral sequences and substitutions of structured RNA, with base pairing and stacking",
		Description: "Example:\n  rnamf fit --example vault -o vault-out",
		Commands:    s.commands(),
		Writer:      s.stdout, ErrWriter: s.stderr, EnableBashCompletion: true,
		Action: listCommands, OnUsageError: badFlag, ExitErrHandler: func(*cli.Context, error) {},
	}
	line, err := arrange(app.Commands, args)
	if err != nil {
		return err
	}
	for commands := slices.Clone(app.Commands); len(commands) > 0; commands = append(commands[1:], commands[0].Subcommands...) {
		commands[0].OnUsageError, commands[0].HideHelpCommand = badFlag, true
		commands[0].Flags = append(commands[0].Flags, cli.HelpFlag) // which a help with headings would not list
	}
	s.commandLine = line.recorded
	s.log.Warn(line.warnings...)
	defer func() { s.steps.close() }()
	return app.RunContext(ctx, line.arranged)
}

// end frees the output folder, prints any error and returns the exit status.
func (s *session) end(ctx context.Context, err error) int {
	if s.out != nil {
		s.out.Release()
	}
	status := conclude(ctx, s.stderr, err)
	if errors.Is(err, context.Canceled) && s.saved != nil && s.saved.Kept() {
		say(s.stderr, "The same command will go on from near here.\n")
	}
	return status
}

func (s *session) commands() []*cli.Command {
	return []*cli.Command{
		s.fit(), s.infer(), s.ancestor(), s.draw(), s.align(), s.fold(), s.tree(), s.support(), s.compare(),
		s.check(), s.report(), s.simulate(), s.ctbn(), s.completion(),
	}
}

func badFlag(c *cli.Context, err error, _ bool) error {
	return usagef("%w; see `%s --help`", err, c.Command.HelpName)
}

// listCommands is the action of a command that only holds others.
func listCommands(c *cli.Context) error {
	if c.Args().Present() {
		return usagef("there is no command %q; see `%s --help`", c.Args().First(), c.Command.HelpName)
	}
	return errors.Join(cli.ShowSubcommandHelp(c), usagef("name a command"))
}

// conclude prints any error and returns the exit status.
func conclude(ctx context.Context, stderr io.Writer, err error) int {
	if err == nil {
		return 0
	}
	if cause := context.Cause(ctx); errors.Is(cause, memory.ErrExhausted) && errors.Is(err, context.Canceled) {
		err = asUsage(cause)
	} else if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted; no results were written")
	}
	say(stderr, "rnamf: %v\n", err)
	_, usage := errors.AsType[usageError](err)
	_, badInput := errors.AsType[load.Fault](err)
	_, noHelp := errors.AsType[cli.ExitCoder](err)
	unsuitable := errors.Is(err, branching.ErrImpossible) || errors.Is(err, branching.ErrTooLarge) || errors.Is(err, errors.ErrUnsupported)
	if usage || badInput || noHelp || unsuitable {
		return 2
	}
	return 1
}

// say writes a message. If that fails there is nowhere left to say so.
func say(w io.Writer, format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }
