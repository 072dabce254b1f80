package main

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/report"
	"rnamf/rna"
)

func (s *session) compare() *cli.Command {
	return &cli.Command{
		Name:        "compare",
		Usage:       "check mean field against Gibbs sampling on your data",
		Description: "Example:\n  rnamf compare --example stem18 -o stem18-check",
		Flags: slices.Concat(familyFlags(), modelFlags(), runFlags(), resultFlags(), meanFieldFlags(),
			gibbsFlags(fmt.Sprintf("until each helix has converged, up to %d", rna.MostSamples)), []cli.Flag{unitFlag(), refineFlag()}),
		Action: func(c *cli.Context) error {
			data, params, err := s.family(c)
			if err != nil {
				return err
			}
			s.noteUnfitted(c)
			settings := inferSettings(c)
			settings.Checkpoint = s.checkpoint(c)
			m := s.meter(c, "sampling", meterSteps)
			settings.Progress = m.set
			if !c.IsSet("samples") {
				settings.Samples = 0
			}
			comparison, err := rna.Compare(c.Context, data, params, settings)
			if m.close(); err != nil {
				return err
			}
			return s.finishFamily(c, &report.Run{Result: comparison.MeanField, Comparison: comparison})
		},
	}
}
