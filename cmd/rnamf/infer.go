package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/report"
	"rnamf/rna"
	"rnamf/rnamodel"
)

func resultFlags() []cli.Flag {
	return []cli.Flag{
		pointsFlag(rna.DefaultPoints), numberByFlag(),
		choice(model, "end-gaps", "`WHAT` the gaps before a row's first base and after its last are", "unread", "deletions"),
		toggle(outputs, "full", "list in marginals.tsv even the sites that stay all but certain"),
	}
}

func numberByFlag() cli.Flag {
	return text(outputs, "number-by", "add the positions of the sequence `NAME` to the tables and the page")
}

func refineFlag() cli.Flag {
	return toggle(solver, "refine", "also estimate the true log-likelihood, of the family and of each helix")
}

func unitFlag() cli.Flag {
	return choice(solver, "unit", "`UNIT` that mean field takes as a component", string(rna.PairUnit), string(rna.NucleotideUnit))
}

func (s *session) infer() *cli.Command {
	return &cli.Command{
		Name:  "infer",
		Usage: "infer ancestors and substitutions on every branch, with given parameters",
		Description: "Examples:\n  rnamf infer --example stem18 -o stem18-out\n" +
			"  rnamf infer -t tree.nwk -a family.fasta -s family.dbn --params fitted/params.json -o out",
		Flags: slices.Concat(familyFlags(), modelFlags(), runFlags(), resultFlags(), methodFlags(), meanFieldFlags(),
			gibbsFlags(""), []cli.Flag{unitFlag(), refineFlag()}),
		Action: func(c *cli.Context) error {
			if c.String("unit") != string(rna.PairUnit) && c.String("method") != string(rna.MeanField) {
				return usagef("--unit applies only to --method meanfield")
			}
			data, params, err := s.family(c)
			if err != nil {
				return err
			}
			s.noteUnfitted(c)
			run, err := s.runInference(c, data, params)
			if err != nil {
				return err
			}
			return s.finishFamily(c, run)
		},
	}
}

func (s *session) noteUnfitted(c *cli.Context) {
	if c.String("params") == "" {
		s.log.Warnings = append(s.log.Warnings, "The parameters are the yu-thorne defaults, not fitted to these data. "+
			"`rnamf fit` estimates them, and `--params rfam` takes those of a typical Rfam family.")
	}
}

func inferSettings(c *cli.Context) rna.Settings {
	return rna.Settings{
		Method: rna.Method(c.String("method")), Unit: rna.Unit(c.String("unit")), Seed: c.Uint64("seed"), Threads: c.Int(threadsFlag),
		Points: c.Int("points"), Full: c.Bool("full"), Tolerance: c.Float64("tolerance"), MaxSweeps: c.Int("max-sweeps"), Restarts: c.Int("restarts"),
		Samples: c.Int("samples"), Chains: c.Int("chains"), BurnIn: c.Int("burn-in"), Draws: c.Int("draws"),
		EndGapsAreDeletions: c.String("end-gaps") == "deletions",
		Refine:              c.Bool("refine"), StartFromMeanField: c.String("start") == "meanfield",
	}
}

func (s *session) runInference(c *cli.Context, data *rnamodel.Data, params rnamodel.Params) (*report.Run, error) {
	settings := inferSettings(c)
	if settings.Method == rna.Gibbs {
		settings.Checkpoint = s.checkpoint(c)
	}
	m := s.meter(c, "inferring", meterSteps)
	defer m.close()
	settings.Progress = m.set
	result, err := rna.Infer(c.Context, data, params, settings)
	return &report.Run{Result: result}, err
}

func (s *session) finishFamily(c *cli.Context, run *report.Run) error {
	run.Record = s.record(c)
	if err := run.Prepare(c.Context, c.Int(threadsFlag)); err != nil {
		return err
	}
	results := run.Files()
	return s.finish(c, results, run.Text(), run.Warnings)
}
