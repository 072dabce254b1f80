package main

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/format/textio"
	"rnamf/internal/load"
)

// session is one call of the program.
type session struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	commandLine    []string
	log            load.Log           // of what is read outside package pipeline
	out            *outdir.Dir        // if the command writes one, and it could be claimed
	outErr         error              // why it could not
	saved          *outdir.Checkpoint // if the command keeps one
	told           []string           // the warnings and notes that have been shown
	steps          *stepMeter         // of a job, until its results are written
	isQuiet        bool
	patience       time.Duration // with a step, before a log is told of it; 0 for the usual

	// writing is held while results are half written, so that an interrupt waits for them to be cleared away.
	writing sync.Mutex
}

// begin checks what every command shares. If the command writes any files, it also claims their folder.
func (s *session) begin(c *cli.Context, files []string, operands ...string) error {
	s.log.Stdin = s.stdin
	s.isQuiet = c.Bool(quietFlag)
	if threads := c.Int(threadsFlag); threads > 0 {
		runtime.GOMAXPROCS(min(threads, runtime.NumCPU()))
	}
	switch {
	case c.NArg() > len(operands):
		return usagef("%q is not expected here; see `%s --help`", c.Args().Get(len(operands)), c.Command.HelpName)
	case c.NArg() < len(operands):
		return usagef("%s is missing; see `%s --help`", operands[c.NArg()], c.Command.HelpName)
	}
	if err := errors.Join(checkSolverFlags(c), asUsage(fileChoices(c).Check(files))); err != nil || files == nil {
		return err
	}
	// Any other fault of the folder is told together with those of the inputs.
	s.out, s.outErr = outdir.Claim(c.String(outFlag), c.Bool(forceFlag))
	if errors.Is(s.outErr, outdir.ErrBusy) {
		return asUsage(s.outErr)
	}
	if s.out != nil && !s.out.IsLocked() {
		say(s.stderr, "This file system has no locks, so a second run into %s would not be refused until it ends.\n", c.String(outFlag))
	}
	return nil
}

// withPrediction adds the files that a command may come to write, before its inputs are known.
func withPrediction(files []string) []string { return slices.Concat(files, report.PredictionFileNames) }

func fileChoices(c *cli.Context) report.Output {
	return report.Output{
		GuardNames: c.Bool("guard-names"), Gzip: c.Bool("gzip"), Only: c.StringSlice("only"), Skip: c.StringSlice("skip"),
	}
}

// warn shows the warnings that are new.
func (s *session) warn(lists ...[]string) { s.tell("Warning", slices.Concat(lists...)) }

// note does so with notes, unless the run is quiet.
func (s *session) note(lists ...[]string) {
	if !s.isQuiet {
		s.tell("Note", slices.Concat(lists...))
	}
}

func (s *session) tell(kind string, texts []string) {
	for _, text := range texts {
		if !slices.Contains(s.told, text) {
			say(s.stderr, "%s: %s\n", kind, textio.Printable(text))
			s.told = append(s.told, text)
		}
	}
}

func (s *session) record(c *cli.Context, command report.Command) *report.Record {
	return &report.Record{
		Version: version, Command: command, CommandLine: s.commandLine, Seed: c.Uint64("seed"),
		Inputs: s.sources(), Warnings: s.log.Warnings, Notes: s.log.Notes, Output: fileChoices(c),
	}
}

func (s *session) sources() (sources []report.Source) {
	for _, source := range s.log.Sources {
		sources = append(sources, report.Source(source))
	}
	return sources
}

// filesOf returns the inputs that are files, which no result may replace.
func (s *session) filesOf(sources []report.Source) (files []fs.FileInfo) {
	for _, source := range sources {
		info, err := os.Stat(source.Path)
		if stdin, isFile := s.stdin.(fs.File); isFile && source.Path == "-" {
			info, err = stdin.Stat()
		}
		if err == nil {
			files = append(files, info)
		}
	}
	return files
}

// finish writes the results and says what they show.
func (s *session) finish(c *cli.Context, record *report.Record, results outdir.Results, findings string) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	keptAside, err := s.out.Write(c.Context, c.Int(threadsFlag), results, s.filesOf(record.Inputs))
	s.steps.close()
	if err != nil {
		return err
	}
	s.note(record.Notes)
	if !s.isQuiet {
		say(s.stderr, "%s", findings)
	}
	s.warn(record.Warnings, keptAside)
	if !s.isQuiet {
		s.pointOnward(record, c.String(outFlag))
	}
	return nil
}

// answer prints what a question to a folder gives: the text itself for a file or a pipe, and the rest for people.
func (s *session) answer(warnings, remarks, text string) error {
	say(s.stderr, "%s", warnings)
	if !s.isQuiet {
		say(s.stderr, "%s", remarks)
	}
	_, err := io.WriteString(s.stdout, text)
	return err
}

// pointOnward says where the results are, and what to do with them.
func (s *session) pointOnward(record *report.Record, dir string) {
	if slices.Contains(record.FileNames, report.PageName) {
		say(s.stderr, "Open %s in a browser.\n", s.out.Join(report.PageName))
	} else {
		say(s.stderr, "The results are in %s\n", dir)
	}
	if next := s.nextCommand(record, dir); next != "" {
		say(s.stderr, "Next, try: %s\n", textio.Printable(next))
	}
}
