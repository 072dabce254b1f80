package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/report"
	"rnamf/internal/app/report/files"
	"rnamf/internal/app/report/terminal"
	"rnamf/internal/findings"
	"rnamf/internal/prose"
	"rnamf/pipeline"
)

func (s *session) support() *cli.Command {
	return &cli.Command{
		Name:  "support",
		Usage: "test which pairs of columns evolve together, with or without a structure",
		Description: "Examples:\n  rnamf support --example vault -o vault-support\n" +
			"  rnamf support -a family.fasta -t tree.nwk -o out",
		Flags:  slices.Concat(rootlessFlags(), runFlags(), []cli.Flag{realignFlag(), numberByFlag()}),
		Action: s.runSupport,
	}
}

func (s *session) runSupport(c *cli.Context) error {
	r, record, err := s.runJob(c, pipeline.Support, andPrediction(report.SupportFileNames))
	if err != nil {
		return err
	}
	found := &findings.Support{
		Result: r.Support, Alignment: r.Alignment, Given: r.GivenStructure,
		Prediction: findings.NewPrediction(r.Fold, r.Alignment),
	}
	words := &prose.Support{Support: found, Numbering: prose.NumberingOf(r.NumberedBy, r.Parts)}
	return s.finish(c, record, files.Support(record, words), terminal.Support(words, c.Bool(verboseFlag)))
}
