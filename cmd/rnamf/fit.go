package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/fit"
	"rnamf/internal/model/named"
	"rnamf/pipeline"
)

func (s *session) fit() *cli.Command {
	return &cli.Command{
		Name:  "fit",
		Usage: "estimate the parameters and branch lengths, test for stacking, and then infer",
		Description: "Examples:\n  rnamf fit --example vault -o vault-fit\n" +
			"  rnamf fit -a family.sto -t tree.nwk --fix lengths,s --stacking 0.15 -o out",
		Flags:  slices.Concat(familyFlags(), partsFlags(), modelFlags(), runFlags(), resultFlags(), fitFlags(), checkpointFlags()),
		Action: func(c *cli.Context) error { return s.runFamily(c, pipeline.Fit) },
	}
}

func fitFlags() []cli.Flag {
	prior := choice(model, "prior", "`PRIOR` of the parameters and branch lengths", string(fit.RfamPrior), string(fit.NoPrior))
	prior.DefaultText = "rfam for the general model, otherwise none"
	return []cli.Flag{
		realignFlag(), treeConstraintFlag(), keepFlag(), toleranceFlag(),
		choice(model, "model", "`MODEL` to fit", named.Models...),
		prior,
		&cli.StringSliceFlag{
			Category: model, Name: "fix",
			Usage: "keep `NAMES` at their given values: lengths, or parameters such as s, alpha, loop, stem.freqs",
		},
	}
}
