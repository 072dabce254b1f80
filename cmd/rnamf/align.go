package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/report"
	"rnamf/internal/app/report/files"
	"rnamf/internal/app/report/terminal"
	"rnamf/pipeline"
)

func realignFlag() cli.Flag {
	return toggle(inputs, "realign", "align the sequences afresh, as is done anyway if they have no gaps and differ in length")
}

func (s *session) align() *cli.Command {
	return &cli.Command{
		Name:  "align",
		Usage: "align sequences with their structure in mind, or add some to an alignment",
		Description: "Examples:\n  rnamf align -a sequences.fasta -o family-align\n" +
			"  rnamf align --add new.fasta -a family.sto -o out",
		Flags: slices.Concat(without(rootlessFlags(), "tree", "tree-index", "prune", "exclude"), without(runFlags(), "guard-names", "gzip"),
			[]cli.Flag{keepFlag(), text(inputs, "add", "add the sequences of `FILE` to the alignment, and keep its columns and structure")}),
		Action: s.runAlign,
	}
}

func (s *session) runAlign(c *cli.Context) error {
	_, record, err := s.runJob(c, pipeline.Align, func(bool) []string { return report.AlignFileNames })
	if err != nil {
		return err
	}
	return s.finish(c, record, files.Align(record), terminal.Alignment(record.Aligned, c.Bool(verboseFlag)))
}
