package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/report"
	"rnamf/rna"
)

func (s *session) compare() *cli.Command {
	return &cli.Command{
		Name:        "compare",
		Usage:       "check mean field against Gibbs sampling on your data",
		Description: "Example:\n  rnamf compare --example stem18 --samples 5000 -o stem18-check",
		Flags:       slices.Concat(familyFlags(), modelFlags(), runFlags(), marginalFlags(), meanFieldFlags(), gibbsFlags(), []cli.Flag{unitFlag(), refineFlag()}),
		Action: func(c *cli.Context) error {
			data, params, err := s.family(c, false)
			if err != nil {
				return err
			}
			s.noteUnfitted(c)
			m := s.meter(c, "sampling", meterSteps)
			comparison, err := rna.Compare(c.Context, data, params, inferSettings(c, m))
			if m.close(); err != nil {
				return err
			}
			return s.finishFamily(c, &report.Run{Result: comparison.MeanField, Comparison: comparison})
		},
	}
}
