package main

import (
	"os"

	"github.com/urfave/cli/v2"

	"rnamf/fit"
	"rnamf/internal/load"
	"rnamf/internal/rfam"
	"rnamf/rnamodel"
)

const (
	joinFlag     = "join-inserts"
	stackingFlag = "stacking"
)

func paramsFlag() cli.Flag {
	return text(model, "params", "`FILE` of parameters, such as an earlier run's params.json; "+
		"or rfam for a typical family's, or cohn for the paper's")
}

func modelFlags() []cli.Flag {
	return []cli.Flag{
		paramsFlag(),
		number(model, stackingFlag, "weight `X` of the stacking energy, s; also --s, with two dashes", span[float64]{0, 0, 5, "0.2"}),
		number(model, "kappa", "transition-transversion ratio `X` of stems and loops", span[float64]{0, 1e-3, 1e3, "3"}),
		number(model, joinFlag, "let a helix run on across unpaired columns that at most this share `X` of the sequences fill",
			span[float64]{0, 0, 0.99, "that of the parameters"}),
	}
}

// params returns the parameters as far as they are known before the family is read. A file wins over a built-in name.
func (s *session) params(c *cli.Context) (rnamodel.Params, error) {
	params, name := rnamodel.DefaultParams(), c.String("params")
	info, statErr := os.Stat(name)
	isFile := statErr == nil && !info.IsDir()
	switch {
	case name == "":
	case name == "rfam" && !isFile:
		s.adaptParams = true
		params.Stem.JoinInserts = rfam.JoinInserts
	case name == "cohn" && !isFile:
		params = rnamodel.CohnParams()
	default:
		read, err := load.Read(&s.log, "params", name, rnamodel.ReadParams)
		if err != nil {
			return params, err
		}
		params = read
	}
	return override(c, params), nil
}

// adapt completes the parameters once the family is known.
func (s *session) adapt(c *cli.Context, params rnamodel.Params, data *rnamodel.Data) rnamodel.Params {
	if !s.adaptParams || data == nil {
		return params
	}
	return override(c, fit.RfamParams(data))
}

func override(c *cli.Context, params rnamodel.Params) rnamodel.Params {
	if c.IsSet(stackingFlag) {
		params.Stem.S = c.Float64(stackingFlag)
	}
	if c.IsSet("kappa") {
		params.Stem.Exchange = rnamodel.HKY(c.Float64("kappa"))
		params.Loop.Exchange = rnamodel.HKY(c.Float64("kappa"))
	}
	if c.IsSet(joinFlag) {
		params.Stem.JoinInserts = c.Float64(joinFlag)
	}
	return params
}
