package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"rnamf/internal/load"
	"rnamf/internal/preset"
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

// ifSet returns nil for a flag that was not given.
func ifSet(c *cli.Context, name string) *float64 {
	if !c.IsSet(name) {
		return nil
	}
	return new(c.Float64(name))
}

// readParts is for the commands that take whatever parts of a family they are given, and run no job on it.
func (s *session) readParts(c *cli.Context, joinInserts *float64) (*load.Inputs, preset.Params, error) {
	in := inputOf(c)
	choice := preset.Choice{Name: in.ParamsFile, Stacking: ifSet(c, stackingFlag), Kappa: ifSet(c, "kappa"), JoinInserts: joinInserts}
	params, paramsErr := choice.Read(&s.log)
	parts, err := load.Parts(&s.log, load.Options{
		Alignment: in.AlignmentFile, Structure: in.StructureFile, Tree: in.TreeFile, Example: in.Example,
		Family: in.Family, Reference: in.Reference, TreeIndex: in.TreeIndex, Prune: in.Prune, Scale: in.Scale,
		Params: params.Params, Rooting: rooting(c),
		Dividing: load.Dividing{Exclude: in.Exclude, Partitions: in.Partitions, Unpaired: in.Unpaired, Codons: in.Codons, Share: in.Share},
	})
	return parts, params, errors.Join(err, paramsErr)
}

func rooting(c *cli.Context) load.Rooting {
	return load.Rooting{Outgroup: c.String("outgroup"), Midpoint: c.Bool("midpoint")}
}
