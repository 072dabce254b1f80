package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/load"
	"rnamf/internal/app/report"
	"rnamf/internal/support"
	"rnamf/rnamodel"
)

func (s *session) support() *cli.Command {
	isRooting := func(f cli.Flag) bool { return slices.Contains([]string{"outgroup", "midpoint", "scale"}, f.Names()[0]) }
	return &cli.Command{
		Name:  "support",
		Usage: "test which pairs of columns evolve together, with or without a structure",
		Description: "Examples:\n  rnamf support --example vault -o vault-support\n" +
			"  rnamf support -a family.fasta -t tree.nwk -o out",
		Flags:  slices.Concat(slices.DeleteFunc(familyFlags(), isRooting), runFlags(), []cli.Flag{numberByFlag()}),
		Action: s.runSupport,
	}
}

func (s *session) runSupport(c *cli.Context) error {
	if err := s.begin(c, report.SupportFileNames); err != nil {
		return err
	}
	options := loadOptions(c, rnamodel.DefaultParams())
	options.FreeLengths = true
	options.NeedsNoStructure = true
	options.Rootless = true
	data, err := load.Family(&s.log, options)
	if err = s.admit(c, data, err); err != nil {
		return err
	}
	m := s.meter(c, "testing pairs", meterSteps)
	settings := support.Settings{Seed: c.Uint64("seed"), Threads: c.Int(threadsFlag), Progress: m.set}
	result, err := support.Test(c.Context, data, settings)
	if m.close(); err != nil {
		return err
	}
	run := &report.Support{Record: s.record(c), Result: result, Data: data}
	return s.finish(c, run.Files(), run.Text(), run.Warnings)
}
