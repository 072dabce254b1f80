package main

import (
	"github.com/urfave/cli/v2"

	"rnamf/branching"
	"rnamf/internal/app/spins"
	"rnamf/internal/load"
	"rnamf/internal/solver/plan"
	"rnamf/tree"
)

func (s *session) ising() *cli.Command {
	return &cli.Command{
		Name:  "ising",
		Usage: "print the Ising chain of Cohn et al. (2009) as a network file",
		Description: "A pattern has a + or - for each component, or ? for one that is unobserved; a shorter one repeats.\n\n" +
			"Example:\n  rnamf ctbn ising --components 8 --beta 1 --tau 4 --time 0.64 --start=++++++-- --end=---+++++ > chain.json",
		Flags: []cli.Flag{
			whole(chain, "components", "length `N` of the chain", span[int]{8, 1, 1e5, ""}),
			number(chain, "beta", "coupling `X`", span[float64]{1, -50, 50, ""}),
			number(chain, "tau", "rate `X`", span[float64]{4, 0, 1e9, ""}),
			number(chain, "time", "length `X` of the interval", span[float64]{0.64, 0, 1e9, ""}),
			text(chain, "tree", "`FILE` of a tree, in place of the interval", "t"),
			text(chain, "start", "`PATTERN` at the root, which the likelihood takes as given"),
			&cli.StringSliceFlag{Category: chain, Name: "end",
				Usage: "`PATTERN` observed at every tip, or one for each tip in the tree's order, with commas between"},
		},
		Action: func(c *cli.Context) error {
			if err := s.begin(c, nil); err != nil {
				return err
			}
			t := tree.Interval(c.Float64("time"))
			if path := c.String("tree"); path != "" {
				parts, err := load.Parts(&s.log, load.Options{Tree: path})
				if err == nil {
					t, err = parts.UsableTree()
				}
				s.warn(s.log.Warnings)
				if err != nil {
					return asUsage(err)
				}
			}
			const perObservation = 1000 // bytes, with its text
			observations := float64(c.Int("components") * len(t.Tips()))
			if err := plan.CheckMemory(perObservation*observations, "take fewer --components"); err != nil {
				return err
			}
			network := branching.IsingChain(c.Int("components"), c.Float64("beta"), c.Float64("tau"))
			p, err := spins.Problem(network, t, c.String("start"), c.StringSlice("end")...)
			if err != nil {
				return asUsage(err)
			}
			return (&branching.File{Network: p.Network, Tree: t, Cases: []branching.Evidence{p.Evidence}}).Write(s.stdout)
		},
	}
}
