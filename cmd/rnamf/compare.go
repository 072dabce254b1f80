package main

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/pipeline"
	"rnamf/rna"
)

func (s *session) compare() *cli.Command {
	return &cli.Command{
		Name:        "compare",
		Usage:       "check mean field against Gibbs sampling on your data",
		Description: "Example:\n  rnamf compare --example stem18 -o stem18-check",
		Flags: slices.Concat(familyFlags(), partsFlags(), modelFlags(), runFlags(), resultFlags(), meanFieldFlags(),
			gibbsFlags(fmt.Sprintf("until each helix has converged, up to %d", rna.MostSamples)), []cli.Flag{unitFlag(), refineFlag()}),
		Action: func(c *cli.Context) error { return s.runFamily(c, pipeline.Compare) },
	}
}
