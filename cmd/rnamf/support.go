package main

import (
	"errors"
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/branching"
	"rnamf/internal/app/report"
	"rnamf/internal/load"
	"rnamf/support"
)

func (s *session) support() *cli.Command {
	return &cli.Command{
		Name:  "support",
		Usage: "test which pairs of columns evolve together, with or without a structure",
		Description: "Examples:\n  rnamf support --example vault -o vault-support\n" +
			"  rnamf support -a family.fasta -t tree.nwk -o out",
		Flags:  slices.Concat(rootlessFlags(), runFlags(), []cli.Flag{numberByFlag()}),
		Action: s.runSupport,
	}
}

func (s *session) runSupport(c *cli.Context) error {
	if err := s.begin(c, withPrediction(report.SupportFileNames)); err != nil {
		return err
	}
	options := sequenceOptions(c)
	options.Rootless = true
	options.NeedsResolution = true
	draft, err := load.NewDraft(&s.log, options)
	if err = s.admit(c, draft, report.SupportFileNames, err); err != nil {
		return err
	}
	data, err := s.complete(draft)
	if err != nil {
		return err
	}
	m := s.meter(c, "testing pairs", meterSteps)
	settings := support.Settings{Seed: c.Uint64("seed"), Threads: c.Int(threadsFlag), Progress: m.set}
	result, err := support.Test(c.Context, data, settings)
	if m.close(); err != nil {
		return err
	}
	run := &report.Support{Result: result, Data: data}
	if !draft.HasStructure {
		if run.Prediction, err = s.predict(c, draft); errors.Is(err, branching.ErrTooLarge) {
			s.log.Note("The alignment is too long to fold, so the page draws only the supported pairs.")
		} else if err != nil {
			return err
		}
	}
	run.Record = s.record(c)
	return s.finish(c, run.Files(), run.Text(), run.Warnings)
}
