package main

import (
	"errors"
	"io"
	"os"
	"runtime"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"rnamf/internal/app/load"
	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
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
	adaptParams    bool // they are Rfam's, and follow the family's composition
	warned         int  // how many warnings have been shown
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
	return checkSolverFlags(c)
}

func loadOptions(c *cli.Context, params rnamodel.Params) load.Options {
	return load.Options{
		Tree: c.String("tree"), Alignment: c.String("alignment"), Structure: c.String("structure"), Example: c.String("example"),
		Family: c.String("family"), TreeIndex: c.Int("tree-index"), Reference: c.String("reference"), Prune: c.Bool("prune"),
		Scale: c.Float64("scale"), Rate: params.Loop.Rate, JoinInserts: params.Stem.JoinInserts,
	}
}

// family reads the inputs of an inference and checks the output folder, reporting every fault at once.
func (s *session) family(c *cli.Context, freeLengths bool) (*rnamodel.Data, rnamodel.Params, error) {
	if err := s.begin(c); err != nil {
		return nil, rnamodel.Params{}, err
	}
	params, paramsErr := s.params(c)
	options := loadOptions(c, params)
	options.FreeLengths = freeLengths
	data, err := load.Family(&s.log, options)
	if data != nil {
		params = s.adapt(c, params, data)
	}
	if c.String("unit") == "nucleotide" {
		_, unitErr := params.Stem.NucleotideNetwork(1)
		paramsErr = errors.Join(paramsErr, unitErr)
	}
	s.warn(s.log.Warnings)
	return data, params, asUsage(errors.Join(err, paramsErr, outDir(c).Check()))
}

func outDir(c *cli.Context) outdir.Dir {
	return outdir.Dir{Path: c.String(outFlag), Force: c.Bool(forceFlag)}
}

// warn shows those of a growing list of warnings that are new.
func (s *session) warn(all []string) {
	for ; s.warned < len(all); s.warned++ {
		say(s.stderr, "Warning: %s\n", report.Printable(all[s.warned]))
	}
}

func (s *session) record(c *cli.Context) report.Record {
	return report.Record{Version: version, CommandLine: s.commandLine, Seed: c.Uint64("seed"), Inputs: s.log.Sources, Warnings: s.log.Warnings}
}

// finish writes the results and says what they show.
func (s *session) finish(c *cli.Context, files []outdir.File, findings string, warnings []string) error {
	writing.Lock()
	defer writing.Unlock()
	if err := outDir(c).Write(c.Context, c.Int(threadsFlag), files); err != nil {
		return err
	}
	if !c.Bool(quietFlag) {
		say(s.stderr, "%s", findings)
	}
	if s.warn(warnings); !c.Bool(quietFlag) {
		say(s.stderr, "The results are in %s\n", c.String(outFlag))
	}
	return nil
}

// meter is a progress bar, or a spinner where the end is not known. Off a terminal it shows nothing.
type meter struct{ bar *progressbar.ProgressBar }

const meterSteps = 1000

func (s *session) meter(c *cli.Context, title string, steps int) meter {
	file, isFile := s.stderr.(*os.File)
	if !isFile || !term.IsTerminal(int(file.Fd())) || c.Bool(quietFlag) {
		return meter{}
	}
	return meter{progressbar.NewOptions(steps, progressbar.OptionSetWriter(file), progressbar.OptionSetDescription(title),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(), progressbar.OptionSetSpinnerChangeInterval(0))}
}

// A bar that cannot be drawn is no reason to stop, so these drop its errors.

func (m meter) set(done float64) {
	if m.bar != nil {
		_ = m.bar.Set(int(done * meterSteps))
	}
}

func (m meter) tell(status string) {
	if m.bar != nil {
		m.bar.Describe(status)
		_ = m.bar.Add(1)
	}
}

func (m meter) close() {
	if m.bar != nil {
		_ = m.bar.Finish()
	}
}
