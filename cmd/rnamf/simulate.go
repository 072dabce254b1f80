package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/report"
	"rnamf/internal/app/report/files"
	"rnamf/internal/model/census"
	"rnamf/rna"
	"rnamf/rnamodel"
)

func (s *session) simulate() *cli.Command {
	return &cli.Command{
		Name:        "simulate",
		Usage:       "evolve sequences down a tree, and keep the true ancestors and history",
		Description: "Example:\n  rnamf simulate --example vault --stacking 0.3 --seed 7 -o simulated",
		Flags:       slices.Concat(treeAndStructureFlags(), modelFlags(), runFlags()),
		Action: func(c *cli.Context) error {
			if err := s.begin(c, report.SimulationFileNames); err != nil {
				return err
			}
			parts, chosen, err := s.readParts(c, ifSet(c, joinFlag))
			if err := errors.Join(err, s.outErr); err != nil {
				return asUsage(err)
			}
			if parts.Tree == nil || parts.Structure == nil {
				return usagef("a simulation needs both --tree and --structure")
			}
			t, err := parts.UsableTree()
			if err == nil {
				t, err = rooting(c).Root(&s.log, t, t)
			}
			if err != nil {
				return asUsage(err)
			}
			params := chosen.For(&rnamodel.Data{Structure: parts.Structure, Rows: census.RowsOf(parts.Alignment)})
			history, err := rna.Simulate(c.Context, t, parts.Structure, params, c.Uint64("seed"))
			if err != nil {
				return err
			}
			text := fmt.Sprintf("%d sequences of %d columns evolved, with %d substitutions.\n",
				len(t.Tips()), len(parts.Structure), len(history.Mutations))
			record := s.record(c, report.CommandSimulate)
			return s.finish(c, record, files.Simulation(record, t, parts.Structure, params, history), text)
		},
	}
}
