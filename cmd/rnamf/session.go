package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/load"
	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/engine"
	"rnamf/internal/numeric/memory"
	"rnamf/internal/optim"
	"rnamf/rnamodel"
)

// writing is held while results are half written, so that an interrupt waits for them to be cleared away.
var writing sync.Mutex

// session is one call of the program.
type session struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	commandLine    []string
	log            load.Log
	numbering      report.Numbering
	saved          *outdir.Checkpoint // if the command keeps one
	adaptParams    bool               // they are Rfam's, and follow the family's composition
	warned         int                // how many warnings have been shown
}

// begin checks what every command shares.
func (s *session) begin(c *cli.Context, operands ...string) error {
	s.log.Stdin = s.stdin
	if threads := c.Int(threadsFlag); threads > 0 {
		runtime.GOMAXPROCS(min(threads, runtime.NumCPU()))
	}
	switch {
	case c.NArg() > len(operands):
		return usagef("%q is not expected here; see `%s --help`", c.Args().Get(len(operands)), c.Command.HelpName)
	case c.NArg() < len(operands):
		return usagef("%s is missing; see `%s --help`", operands[c.NArg()], c.Command.HelpName)
	}
	return errors.Join(checkSolverFlags(c), asUsage(report.CheckFileNames(slices.Concat(c.StringSlice("only"), c.StringSlice("skip")))))
}

func rooting(c *cli.Context) load.Rooting {
	return load.Rooting{Outgroup: c.String("outgroup"), Midpoint: c.Bool("midpoint")}
}

func loadOptions(c *cli.Context, params rnamodel.Params) load.Options {
	isFit, fixed := c.Command.Name == "fit", c.StringSlice("fix")
	return load.Options{
		FreeLengths: isFit && !slices.Contains(fixed, optim.LengthsName),
		FreeRates:   isFit && !optim.Matches("loop.rate", fixed) && !optim.Matches("stem.rate", fixed),
		Tree:        c.String("tree"), Alignment: c.String("alignment"), Structure: c.String("structure"), Example: c.String("example"),
		Family: c.String("family"), TreeIndex: c.Int("tree-index"), Reference: c.String("reference"), Prune: c.Bool("prune"),
		Scale: c.Float64("scale"), Rate: params.Loop.Rate, JoinInserts: params.Stem.JoinInserts, Rooting: rooting(c),
	}
}

// family reads the inputs of an inference and checks the output folder, reporting every fault at once.
func (s *session) family(c *cli.Context) (*rnamodel.Data, rnamodel.Params, error) {
	if err := s.begin(c); err != nil {
		return nil, rnamodel.Params{}, err
	}
	params, paramsErr := s.params(c)
	data, err := load.Family(&s.log, loadOptions(c, params))
	if data != nil {
		params = s.adapt(c, params, data)
		memory.Expect(engine.ResultBytes(data))
	}
	if c.String("unit") == "nucleotide" {
		_, unitErr := params.Stem.NucleotideNetwork(1)
		paramsErr = errors.Join(paramsErr, unitErr)
	}
	return data, params, s.admit(c, data, errors.Join(err, paramsErr))
}

// admit is the last check before the work on a family. It adds to the faults found so far.
func (s *session) admit(c *cli.Context, data *rnamodel.Data, faults error) error {
	if name := c.String("number-by"); name != "" && data != nil {
		if tips, err := load.FindTips(data.Tree, []string{name}); err != nil {
			faults = errors.Join(faults, fmt.Errorf("--number-by: %w", err))
		} else {
			s.numbering = report.NumberBy(name, data.Rows[tips[0]])
		}
	}
	s.warn(s.log.Warnings)
	return asUsage(errors.Join(faults, s.outDir(c).Check()))
}

func (s *session) outDir(c *cli.Context) outdir.Dir {
	return outdir.Dir{Path: c.String(outFlag), Force: c.Bool(forceFlag), Inputs: s.log.Files}
}

// warn shows those of a growing list of warnings that are new.
func (s *session) warn(all []string) {
	for ; s.warned < len(all); s.warned++ {
		say(s.stderr, "Warning: %s\n", report.Printable(all[s.warned]))
	}
}

func (s *session) record(c *cli.Context) report.Record {
	return report.Record{
		Version: version, CommandLine: s.commandLine, Seed: c.Uint64("seed"), Inputs: s.log.Sources, Warnings: s.log.Warnings,
		Numbering: s.numbering,
		Output: report.Output{
			GuardNames: c.Bool("guard-names"), Gzip: c.Bool("gzip"), Only: c.StringSlice("only"), Skip: c.StringSlice("skip"),
		},
	}
}

// finish writes the results and says what they show.
func (s *session) finish(c *cli.Context, results outdir.Results, findings string, warnings []string) error {
	writing.Lock()
	defer writing.Unlock()
	notes, err := s.outDir(c).Write(c.Context, c.Int(threadsFlag), results)
	if err != nil {
		return err
	}
	if !c.Bool(quietFlag) {
		say(s.stderr, "%s", findings)
	}
	s.warn(slices.Concat(warnings, notes))
	if !c.Bool(quietFlag) {
		say(s.stderr, "The results are in %s\n", c.String(outFlag))
		if slices.ContainsFunc(results.Files, func(f outdir.File) bool { return f.Name == report.PageName }) {
			say(s.stderr, "Open %s in a browser.\n", filepath.Join(c.String(outFlag), report.PageName))
		}
	}
	return s.outDir(c).DropCheckpoint()
}
