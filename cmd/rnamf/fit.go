package main

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/fit"
	"rnamf/internal/load"
	"rnamf/internal/model/named"
	"rnamf/internal/optim"
	"rnamf/rna"
	"rnamf/rnamodel"
)

func (s *session) fit() *cli.Command {
	return &cli.Command{
		Name:  "fit",
		Usage: "estimate the parameters and branch lengths, test for stacking, and then infer",
		Description: "Examples:\n  rnamf fit --example vault -o vault-fit\n" +
			"  rnamf fit -a family.sto -t tree.nwk --fix lengths,s --stacking 0.15 -o out",
		Flags:  slices.Concat(familyFlags(), modelFlags(), runFlags(), resultFlags(), fitFlags(), checkpointFlags()),
		Action: s.runFit,
	}
}

func fitFlags() []cli.Flag {
	prior := choice(model, "prior", "`PRIOR` of the parameters and branch lengths", string(fit.RfamPrior), string(fit.NoPrior))
	prior.DefaultText = "rfam for the general model, otherwise none"
	return []cli.Flag{
		toleranceFlag(),
		choice(model, "model", "`MODEL` to fit", named.Models...),
		prior,
		&cli.StringSliceFlag{
			Category: model, Name: "fix",
			Usage: "keep `NAMES` at their given values: lengths, or parameters such as s, alpha, loop, stem.freqs",
		},
	}
}

func fitSettings(c *cli.Context) fit.Settings {
	settings := fit.Settings{
		Model: fit.Model(c.String("model")), Fix: c.StringSlice("fix"), Tolerance: c.Float64("tolerance"), Threads: c.Int(threadsFlag),
	}
	if c.IsSet("prior") {
		settings.Prior = fit.Prior(c.String("prior"))
	}
	if c.IsSet(joinFlag) {
		settings.Fix = append(settings.Fix, "join_inserts")
	}
	return settings
}

// checkLaterInference refuses before the fit what the inference after it would refuse, taking branches to be typical.
func checkLaterInference(c *cli.Context, data *rnamodel.Data) error {
	settings := inferSettings(c)
	if settings.Points <= rna.DefaultPoints && !settings.Full {
		return nil // the fit's own estimate covers that
	}
	typical := load.OnTree(data, data.Tree.Clone())
	for i := range typical.Tree.Nodes {
		typical.Tree.Nodes[i].Length, typical.Tree.Nodes[i].NoLength = optim.TypicalMeanLength, false
	}
	return rna.Check(typical, rnamodel.DefaultParams(), settings)
}

func (s *session) runFit(c *cli.Context) error {
	settings := fitSettings(c)
	if err := fit.CheckFix(settings.Model, settings.Fix); err != nil {
		return asUsage(err)
	}
	data, params, err := s.family(c)
	if err != nil {
		return err
	}
	if err := checkLaterInference(c, data); err != nil {
		return err
	}
	settings.Checkpoint = s.checkpoint(c)
	m := s.meter(c, "fitting", -1)
	settings.Progress = func(model string, value float64) { m.tell(fmt.Sprintf("fitting %s: %.2f", model, value)) }
	fitted, err := fit.RNA(c.Context, data, params, settings)
	m.close()
	if err != nil {
		return err
	}
	t := fitted.Tree
	if c.Bool("midpoint") { // which only the fitted lengths can place
		if t, err = rooting(c).Root(&s.log, t, t); err != nil {
			return err
		}
	}
	run, err := s.runInference(c, load.OnTree(data, t), fitted.Params)
	if err != nil {
		return err
	}
	run.Fit = fitted
	run.Prediction = s.prediction
	run.Search = s.search
	return s.finishFamily(c, run)
}
