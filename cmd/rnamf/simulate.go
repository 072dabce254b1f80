package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/report"
	"rnamf/internal/load"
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
			params, paramsErr := s.params(c)
			parts, err := load.Parts(&s.log, loadOptions(c, params))
			if err := errors.Join(err, paramsErr, s.outErr); err != nil {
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
			params = s.adapt(c, params, &rnamodel.Data{Structure: parts.Structure, Rows: census.RowsOf(parts.Alignment)})
			history, err := rna.Simulate(c.Context, t, parts.Structure, params, c.Uint64("seed"))
			if err != nil {
				return err
			}
			findings := fmt.Sprintf("%d sequences of %d columns evolved, with %d substitutions.\n", len(t.Tips()), len(parts.Structure), len(history.Mutations))
			record := s.record(c)
			results := report.Simulation(&record, t, parts.Structure, params, history)
			return s.finish(c, results, findings, record.Warnings)
		},
	}
}
