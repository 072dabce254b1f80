package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/urfave/cli/v2"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/fit"
	"rnamf/gibbs"
	"rnamf/internal/app/report"
	"rnamf/internal/app/report/files"
	"rnamf/internal/app/report/terminal"
	"rnamf/internal/findings"
	"rnamf/internal/load"
	"rnamf/internal/prose"
	"rnamf/internal/solver/plan"
	"rnamf/meanfield"
)

func (s *session) ctbn() *cli.Command {
	block := func() cli.Flag {
		return whole(solver, "block", "take each `N` consecutive components as one; larger is more exact and slower", span[int]{0, 1, 1e9, "the file's blocks"})
	}
	return &cli.Command{
		Name:        "ctbn",
		Usage:       "work with any continuous-time Bayesian network, from a JSON file",
		Description: "Example:\n  rnamf ctbn ising > chain.json\n  rnamf ctbn infer chain.json -o chain-out",
		Action:      listCommands,
		Subcommands: []*cli.Command{s.ising(), {
			Name: "infer", ArgsUsage: "FILE", Action: s.inferNetwork,
			Usage:       "find marginals, expected statistics and the log-likelihood or its bound",
			Description: "Example:\n  rnamf ctbn infer chain.json --block 2 -o chain-out",
			Flags: slices.Concat(runFlags(), methodFlags(), meanFieldFlags(), gibbsFlags(""), []cli.Flag{
				block(), pointsFlag(21), whole(inputs, "case", "take case number `N` of a file that has several", span[int]{1, 1, 1e9, ""}),
			}),
		}, {
			Name: "fit", ArgsUsage: "FILE", Action: s.fitNetwork,
			Usage:       "fit the rates to the file's cases by variational EM",
			Description: "Example:\n  rnamf ctbn fit cases.json -o fitted",
			Flags: append(runFlags(), block(), toleranceFlag(), choice(solver, "method", "`METHOD` of the E step", "meanfield", "exact"),
				whole(solver, "max-iterations", "give up after `N` iterations", span[int]{500, 1, 1e9, ""})),
		}},
	}
}

func (s *session) network(c *cli.Context, names []string) (*branching.File, error) {
	if err := s.begin(c, names, "the network file"); err != nil {
		return nil, err
	}
	file, err := load.Read(&s.log, "network", c.Args().First(), branching.ReadFile)
	if err == nil && c.IsSet("block") {
		file.Network.Blocks = file.Network.ConsecutiveBlocks(c.Int("block"))
	}
	return file, asUsage(errors.Join(err, s.outErr))
}

func (s *session) inferNetwork(c *cli.Context) error {
	file, err := s.network(c, report.NetworkFileNames(c.Int("draws") > 0))
	switch {
	case err != nil:
		return err
	case c.Int("case") > len(file.Cases):
		return usagef("%s has only %d cases; lower --case", c.Args().First(), len(file.Cases))
	case len(file.Cases) > 1 && !c.IsSet("case"):
		s.log.Warn(fmt.Sprintf("The file has %d cases, and the first is used. Choose another with --case.", len(file.Cases)))
	}
	run := &findings.Network{Problem: file.Problem(c.Int("case") - 1), Points: c.Int("points")}
	if err := s.solveNetwork(c, run); err != nil {
		return fmt.Errorf("%s: %w", c.Args().First(), err)
	}
	s.log.Warn(prose.NetworkDoubts(run)...)
	record := s.record(c, report.CommandNetworkInfer)
	return s.finish(c, record, files.Network(record, run), terminal.Network(run))
}

// networkResultBytes is about what the draws take, and the marginals that exact inference remembers.
func networkResultBytes(c *cli.Context, p branching.Problem) (bytes float64) {
	const perList, perJump = 32, 80
	nodes, draws := float64(len(p.Tree.Nodes)), c.Int("draws")
	if c.String("start") == "meanfield" {
		draws += c.Int("chains") / 2
	}
	for _, component := range p.Network.Components {
		jumps := component.Rates[0].Leaving(0) * p.Tree.Length()
		bytes += float64(draws) * (8*nodes + perJump*jumps)
		if c.String("method") == "exact" {
			bytes += float64(c.Int("points")) * nodes * float64(2*perList+8*len(component.States))
		}
	}
	return bytes + float64(draws)*nodes*perList
}

func (s *session) solveNetwork(c *cli.Context, run *findings.Network) (err error) {
	if err := plan.CheckMemory(networkResultBytes(c, run.Problem), "take fewer --points or --draws"); err != nil {
		return err
	}
	switch c.String("method") {
	case "exact":
		run.Posterior, err = exact.Solve(c.Context, run.Problem)
		return err
	case "gibbs":
		return s.sampleNetwork(c, run)
	}
	run.MeanField, run.Draws, err = s.networkMeanField(c, run.Problem, c.Int("draws"))
	if err != nil {
		return err
	}
	run.Posterior = &run.MeanField.Posterior
	return nil
}

func (s *session) networkMeanField(c *cli.Context, p branching.Problem, draws int) (*meanfield.Result, []*branching.History, error) {
	const drawStream = 1 << 32 // apart from those of the restarts and the chains
	m := s.meter("mean field", unknownSteps)
	defer m.close()
	solved, err := meanfield.Solve(c.Context, p, meanfield.Settings{
		Tolerance: c.Float64("tolerance"), MaxSweeps: c.Int("max-sweeps"), Restarts: c.Int("restarts"), Seed: c.Uint64("seed"),
		Progress: func(sweep int, bound float64) { m.tell(fmt.Sprintf("sweep %d: bound %.4f", sweep, bound)) },
	})
	if err != nil {
		return nil, nil, err
	}
	histories, err := solved.Draw(c.Context, draws, rand.New(rand.NewPCG(c.Uint64("seed"), drawStream)))
	return solved, histories, err
}

func (s *session) sampleNetwork(c *cli.Context, run *findings.Network) (err error) {
	settings := gibbs.Settings{
		Samples: c.Int("samples"), Chains: c.Int("chains"), BurnIn: c.Int("burn-in"), Draws: c.Int("draws"),
		Seed: c.Uint64("seed"), Threads: c.Int(threadsFlag), Intervals: run.Points - 1, ByParents: true,
		Checkpoint: s.checkpoint(c, s.sources()),
	}
	if c.String("start") == "meanfield" {
		_, settings.Starts, err = s.networkMeanField(c, run.Problem, settings.Chains/2)
		if err != nil {
			return err
		}
	}
	m := s.meter("sampling", meterSteps)
	defer m.close()
	var done atomic.Int64
	settings.Progress = func(sweeps int) { m.set(float64(done.Add(int64(sweeps))) / float64(settings.Samples)) }
	run.Gibbs, err = gibbs.Solve(c.Context, run.Problem, settings)
	if err != nil {
		return err
	}
	run.Posterior = &run.Gibbs.Posterior
	run.Draws = run.Gibbs.Draws
	return nil
}

func (s *session) fitNetwork(c *cli.Context) error {
	file, err := s.network(c, report.NetworkFitFileNames)
	if err != nil {
		return err
	}
	m := s.meter("fitting", unknownSteps)
	fitted, err := fit.Network(c.Context, file, fit.NetworkSettings{
		Exact: c.String("method") == "exact", Tolerance: c.Float64("tolerance"), MaxIterations: c.Int("max-iterations"),
		Seed: c.Uint64("seed"), Threads: c.Int(threadsFlag),
		Progress: func(iteration int, value float64) { m.tell(fmt.Sprintf("iteration %d: %.4f", iteration, value)) },
	})
	m.close()
	if err != nil {
		return fmt.Errorf("%s: %w", c.Args().First(), err)
	}
	if !fitted.Converged {
		s.log.Warn("EM did not converge. Raise --max-iterations.")
	}
	run := &findings.NetworkFit{NetworkResult: fitted, Input: file}
	record := s.record(c, report.CommandNetworkFit)
	return s.finish(c, record, files.NetworkFit(record, run), terminal.NetworkFit(run))
}
