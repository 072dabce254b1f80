package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"sync"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/engine"
	"rnamf/internal/format/names"
	"rnamf/internal/load"
	"rnamf/internal/numeric/memory"
	"rnamf/internal/optim"
	"rnamf/rnamodel"
	"rnamf/treesearch"
)

// session is one call of the program.
type session struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	commandLine    []string
	log            load.Log
	title          string // of the family
	numbering      report.Numbering
	out            *outdir.Dir        // if the command writes one, and it could be claimed
	outErr         error              // why it could not
	saved          *outdir.Checkpoint // if the command keeps one
	prediction     *report.Prediction // of the structure, if the command had to make one
	search         *treesearch.Result // for the tree, if fit had to make one
	adaptParams    bool               // they are Rfam's, and follow the family's composition
	warned         int                // how many warnings have been shown

	// writing is held while results are half written, so that an interrupt waits for them to be cleared away.
	writing sync.Mutex
}

// begin checks what every command shares. If the command writes any files, it also claims their folder.
func (s *session) begin(c *cli.Context, files []string, operands ...string) error {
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
	if err := errors.Join(checkSolverFlags(c), asUsage(fileChoices(c).Check(files))); err != nil || files == nil {
		return err
	}
	// Any other fault of the folder is told together with those of the inputs.
	if s.out, s.outErr = outdir.Claim(c.String(outFlag), c.Bool(forceFlag)); errors.Is(s.outErr, outdir.ErrBusy) {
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

func rooting(c *cli.Context) load.Rooting {
	return load.Rooting{Outgroup: c.String("outgroup"), Midpoint: c.Bool("midpoint")}
}

func loadOptions(c *cli.Context, params rnamodel.Params) load.Options {
	isFit, fixed := c.Command.Name == "fit", c.StringSlice("fix")
	return load.Options{
		NeedsNoStructure: isFit,
		FreeLengths:      isFit && !slices.Contains(fixed, optim.LengthsName),
		FreeRates:        isFit && !optim.Matches("loop.rate", fixed) && !optim.Matches("stem.rate", fixed),

		Tree: c.String("tree"), Alignment: c.String("alignment"), Structure: c.String("structure"), Example: c.String("example"),
		Family: c.String("family"), TreeIndex: c.Int("tree-index"), Reference: c.String("reference"), Prune: c.Bool("prune"),
		Scale: c.Float64("scale"), Params: params, Rooting: rooting(c),
	}
}

// sequenceOptions are those of a command that needs only the sequences: no parameters, lengths or structure.
func sequenceOptions(c *cli.Context) load.Options {
	options := loadOptions(c, rnamodel.DefaultParams())
	options.FreeLengths = true
	options.NeedsNoStructure = true
	return options
}

// family reads the inputs of an inference and checks the output folder, reporting every fault at once.
func (s *session) family(c *cli.Context) (*rnamodel.Data, rnamodel.Params, error) {
	files := report.FamilyFileNames(c.Command.Name, c.Int("draws") > 0)
	if err := s.begin(c, withPrediction(files)); err != nil {
		return nil, rnamodel.Params{}, err
	}
	params, paramsErr := s.params(c)
	options := loadOptions(c, params)
	if file, err := os.Stat(options.Alignment); err == nil { // so that reading it has huge pages too
		memory.Expect(engine.GuessResultBytes(file.Size()))
	}
	draft, err := load.NewDraft(&s.log, options)
	if c.String("unit") == "nucleotide" {
		_, unitErr := s.adapt(c, params, draft.Data).Stem.NucleotideNetwork(1)
		paramsErr = errors.Join(paramsErr, unitErr)
	}
	if err := s.admit(c, draft, files, errors.Join(err, paramsErr)); err != nil {
		return nil, params, err
	}
	if err := s.supplyStructure(c, draft); err != nil {
		return nil, params, err
	}
	data, err := s.supplyTree(c, draft)
	if err != nil {
		return nil, params, err
	}
	memory.Expect(engine.ResultBytes(data))
	return data, s.adapt(c, params, data), nil
}

// complete gives a draft a rough tree, if it has none.
func (s *session) complete(draft load.Draft) (*rnamodel.Data, error) {
	data, err := draft.Complete()
	s.warn(s.log.Warnings)
	return data, asUsage(err)
}

// admit is the last check before the work on a family. It adds to the faults found so far.
// files are what the run writes if it is given a structure.
func (s *session) admit(c *cli.Context, draft load.Draft, files []string, faults error) error {
	if draft.HasStructure {
		faults = errors.Join(faults, fileChoices(c).Check(files))
	}
	data := draft.Data
	if name := c.String("number-by"); name != "" && data != nil {
		finder := names.Tips(data.Tree)
		if tip, err := finder.One(name); err != nil {
			faults = errors.Join(faults, fmt.Errorf("--number-by: %w", err))
		} else {
			s.numbering = report.NumberBy(data.Tree.Nodes[tip].Name, data.Rows[tip])
			s.log.Note(finder.Guesses...)
		}
	}
	if data != nil {
		s.title = draft.Title()
	}
	s.warn(s.log.Warnings)
	return asUsage(errors.Join(faults, s.outErr))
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
		Numbering: s.numbering, Title: s.title,
		Output: fileChoices(c),
	}
}

// finish writes the results and says what they show.
func (s *session) finish(c *cli.Context, results outdir.Results, findings string, warnings []string) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	notes, err := s.out.Write(c.Context, c.Int(threadsFlag), results, s.log.Files)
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
			say(s.stderr, "Open %s in a browser.\n", s.out.Join(report.PageName))
		}
	}
	return nil
}
