package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/urfave/cli/v2"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/plotter"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/gibbs"
	"rnamf/internal/app/spins"
	"rnamf/meanfield"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

const chainStart, chainEnd = "++++++--", "---+++++"

func onInterval(components int, beta, tau float64) branching.Problem {
	return must(spins.Problem(branching.IsingChain(components, beta, tau), tree.Interval(0.64), chainStart, chainEnd))
}

// backbone is the path from C to D of the tree below, which is the paper's interval in four parts.
var backbone = []string{"u", "v", "w", "D"}

func onTree(beta, tau float64) branching.Problem {
	t := must(tree.Parse("((((D:0.16,E:0.16)w:0.16,B:0.16)v:0.16,A:0.16)u:0.16)C;"))
	return must(spins.Problem(branching.IsingChain(8, beta, tau), t, chainStart, chainEnd, "--++++++", "-++++++-", "+++++++-"))
}

// statistics lists the dwell times and counts of every component and parent state, summed over the tree.
func statistics(p branching.Problem, e branching.Expectations) (all []float64) {
	for b := range p.Tree.Nodes {
		var onBranch []float64
		for c := range p.Network.Components {
			for _, s := range e.StatisticsByParents(c, b) {
				onBranch = slices.Concat(onBranch, s.Dwell, s.Counts)
			}
		}
		if all == nil {
			all = onBranch
		} else {
			floats.Add(all, onBranch)
		}
	}
	return all
}

// averageError is the paper's measure, the mean relative error. Statistics too small to matter are left out.
func averageError(got, want []float64) float64 {
	sum, n := 0.0, 0.0
	for i, w := range want {
		if w > 1e-3 {
			sum, n = sum+math.Abs(got[i]-w)/w, n+1
		}
	}
	return sum / n
}

func paper(c *cli.Context) error {
	twoModes(c)
	interval, branched := errorGrid(c, "interval", func(beta, tau float64) branching.Problem { return onInterval(8, beta, tau) }), errorGrid(c, "tree", onTree)
	save(c, "figure2", 3, interval...)
	timeByComponents(c)
	errorByTime(c)
	save(c, "figure6", 2, alongBackbone(c, 1), alongBackbone(c, 6), branched[0], branched[1])
	stemScatter(c)
	return nil
}

var positions = floats.Span(make([]float64, 101), 0, 1)

func twoModes(c *cli.Context) {
	p := must(spins.Problem(branching.IsingChain(2, 2, 8), tree.Interval(1), "-+", "+-"))
	truth, field := must(exact.Solve(c.Context, p)), must(meanfield.Solve(c.Context, p, meanfield.Settings{}))
	paths, marginals := newPanel("Two sampled trajectories", "time", "state, offset"), newPanel("Marginals", "time", "probability of +")
	draws := must(gibbs.Solve(c.Context, p, gibbs.Settings{Draws: 50})).Draws
	stateAt := func(h *branching.History, component int, time float64) int {
		state := h.States[0][component]
		for _, e := range h.Events {
			if e.Component == component && e.Time <= time {
				state = e.To
			}
		}
		return state
	}
	for component := range 2 {
		for mode := range 2 {
			h := draws[slices.IndexFunc(draws, func(h *branching.History) bool { return stateAt(h, 0, 0.5) == mode })]
			paths.add("", component, solid, sampled(floats.Span(make([]float64, 1001), 0, 1), func(t float64) float64 {
				return float64(stateAt(h, component, t)+2*mode) + 0.05*float64(component)
			}))
		}
		name := fmt.Sprintf("X%d", component+1)
		marginals.add(name+" exact", component, solid, sampled(positions, func(t float64) float64 { return truth.Marginal(nil, component, 1, t)[1] }))
		marginals.add(name+" mean field", component, dashed, sampled(positions, func(t float64) float64 { return field.Marginal(nil, component, 1, t)[1] }))
	}
	marginals.Y.Max = 1.45
	push := newPanel("Push of the evidence", "time", "ln ρ(+) / ρ(-)")
	for component := range 2 {
		push.add("", component, dashed, sampled(positions[1:100], func(t float64) float64 { return logRhoRatio(field, p, component, t) }))
	}
	save(c, "figure1", 3, paths, marginals, push)
	header("Figure 1: the probability of + at time 0.5", "exact", "mean field")
	row("%.3f | %.3f", truth.Marginal(nil, 0, 1, 0.5)[1], field.Marginal(nil, 0, 1, 0.5)[1])
}

// logRhoRatio recovers r = ρ(+)/ρ(-) from the marginals, since μ(+)' = μ(-)·q̃(-,+)·r - μ(+)·q̃(+,-)/r.
func logRhoRatio(e branching.Expectations, p branching.Problem, component int, time float64) float64 {
	const step = 1e-4
	mu, parent := e.Marginal(nil, component, 1, time), e.Marginal(nil, 1-component, 1, time)
	slope := (e.Marginal(nil, component, 1, time+step)[1] - e.Marginal(nil, component, 1, time-step)[1]) / (2 * step)
	up, down := mu[0], mu[1]
	for u, q := range p.Network.Components[component].Rates {
		up, down = up*math.Pow(q[0][1], parent[u]), down*math.Pow(q[1][0], parent[u])
	}
	return math.Log((slope + math.Sqrt(slope*slope+4*up*down)) / (2 * up))
}

// errorGrid returns the panels of the paper's Figure 2.
func errorGrid(c *cli.Context, name string, problem func(beta, tau float64) branching.Problem) []panel {
	betas, taus := []float64{0, 0.25, 0.5, 1, 1.5, 2}, []float64{0.5, 1, 2, 4, 8}
	type cell struct{ err, exact, bound float64 }
	cells := map[[2]float64]cell{}
	header("Average relative error on the "+name+", by τ (rows) and β", "τ", "0", "0.25", "0.5", "1", "1.5", "2")
	errs := newPanel("Error on the "+name, "β", "average relative error")
	for i, tau := range taus {
		line := fmt.Sprint(tau)
		for _, beta := range betas {
			p := problem(beta, tau)
			truth, field := must(exact.Solve(c.Context, p)), must(meanfield.Solve(c.Context, p, meanfield.Settings{Restarts: 2}))
			cells[[2]float64{beta, tau}] = cell{averageError(statistics(p, field), statistics(p, truth)), truth.LogLikelihood, field.LogLikelihood}
			line += fmt.Sprintf(" | %.3f", cells[[2]float64{beta, tau}].err)
		}
		row("%s", line)
		errs.add(fmt.Sprint("τ = ", tau), i, joinedDots, sampled(betas, func(beta float64) float64 { return cells[[2]float64{beta, tau}].err }))
	}
	errs.Legend.Left = true
	likelihoods := func(title, axis string, xs []float64, at func(x float64) cell) panel {
		p := newPanel(title, axis, "log-likelihood")
		p.add("exact", 0, solid, sampled(xs, func(x float64) float64 { return at(x).exact }))
		p.add("bound", 1, dashed, sampled(xs, func(x float64) float64 { return at(x).bound }))
		p.Legend.Top = false
		p.Y.Min -= (p.Y.Max - p.Y.Min) / 4
		return p
	}
	return []panel{errs,
		likelihoods("On the "+name+", β = 1", "τ", taus, func(tau float64) cell { return cells[[2]float64{1, tau}] }),
		likelihoods("On the "+name+", τ = 4", "β", betas, func(beta float64) cell { return cells[[2]float64{beta, 4}] })}
}

func medianTime[T any](work func() (T, error)) (value T, seconds float64) {
	times := make([]float64, 3)
	for i := range times {
		value, times[i] = timed(work)
	}
	return value, median(times)
}

func timeByComponents(c *cli.Context) {
	figure := newPanel("Time to converge", "components", "seconds").logLog()
	header("Figure 3: seconds", "β, τ", "8", "128", "1,024")
	for i, setting := range [][2]float64{{0.5, 1}, {2, 1}, {0.5, 4}, {1, 4}, {2, 8}} {
		points := sampled([]float64{8, 16, 32, 64, 128, 256, 512, 1024}, func(n float64) float64 {
			p := onInterval(int(n), setting[0], setting[1])
			_, seconds := medianTime(func() (*meanfield.Result, error) { return meanfield.Solve(c.Context, p, meanfield.Settings{}) })
			return seconds
		})
		figure.add(fmt.Sprintf("β = %g, τ = %g", setting[0], setting[1]), i, joinedDots, points)
		row("%g, %g | %.4f | %.3f | %.2f", setting[0], setting[1], points[0].Y, points[4].Y, points[7].Y)
	}
	points := sampled([]float64{8, 10, 12, 14, 16}, func(n float64) float64 {
		p := must(spins.Problem(branching.IsingChain(int(n), 1, 4), tree.Interval(0.64), (chainStart + chainStart)[:int(n)], (chainEnd + chainEnd)[:int(n)]))
		_, seconds := timed(func() (*branching.Posterior, error) { return exact.Solve(c.Context, p) })
		return seconds
	})
	figure.add("exact", 5, joinedDots, points)
	row("exact at 1, 4 | %.4f | %.2f at 16 | ", points[0].Y, points[4].Y)
	figure.Legend.Top, figure.Y.Min = false, 1e-4
	save(c, "figure3", 1, figure)
}

func errorByTime(c *cli.Context) {
	var panels []panel
	header("Figure 4: seconds, and the average relative error reached", "β, τ", "adaptive", "fixed steps", "Gibbs, first to do better")
	for _, setting := range [][2]float64{{0.5, 1}, {1, 4}} {
		p := onTree(setting[0], setting[1])
		truth := statistics(p, must(exact.Solve(c.Context, p)))
		var adaptive, fixed, chains plotter.XYs
		for _, sweeps := range []int{1, 2, 4, 8, 1000} {
			for panelsEach, points := range map[int]*plotter.XYs{0: &adaptive, 10: &fixed} {
				field, seconds := medianTime(func() (*meanfield.Result, error) {
					return meanfield.Solve(c.Context, p, meanfield.Settings{MaxSweeps: sweeps, FixedPanels: panelsEach})
				})
				*points = append(*points, plotter.XY{X: seconds, Y: averageError(statistics(p, field), truth)})
			}
		}
		for samples := 16; samples < 1e5; samples *= 2 {
			var seconds, errs [3]float64
			for seed := range seconds {
				var result *gibbs.Result
				result, seconds[seed] = timed(func() (*gibbs.Result, error) {
					return gibbs.Solve(c.Context, p, gibbs.Settings{Samples: samples, Chains: 1, Seed: uint64(seed), ByParents: true, Intervals: 1})
				})
				errs[seed] = averageError(statistics(p, result), truth)
			}
			chains = append(chains, plotter.XY{X: median(seconds[:]), Y: median(errs[:])})
		}
		figure := newPanel(fmt.Sprintf("β = %g, τ = %g", setting[0], setting[1]), "seconds", "average relative error").logLog()
		figure.add("adaptive mean field", 0, joinedDots, adaptive)
		figure.add("fixed steps", 2, joinedDots, fixed)
		figure.add("Gibbs", 1, joinedDots, chains)
		panels = append(panels, figure)
		better := chains[len(chains)-1]
		if i := slices.IndexFunc(chains, func(at plotter.XY) bool { return at.Y < adaptive[4].Y }); i >= 0 {
			better = chains[i]
		}
		row("%g, %g | %.4f s, %.3f | %.4f s, %.3f | %.4f s, %.3f", setting[0], setting[1], adaptive[4].X, adaptive[4].Y, fixed[4].X, fixed[4].Y, better.X, better.Y)
	}
	save(c, "figure4", 2, panels...)
}

func alongBackbone(c *cli.Context, component int) panel {
	figure := newPanel(fmt.Sprintf("X%d from C to D (dashed: mean field)", component+1), "position", "probability of +")
	for i, p := range []branching.Problem{onInterval(8, 1, 4), onTree(1, 4)} {
		curve := func(e branching.Expectations) plotter.XYs {
			return sampled(positions, func(at float64) float64 {
				if i == 0 {
					return e.Marginal(nil, component, 1, at)[1]
				}
				part := min(3, int(4*at))
				return e.Marginal(nil, component, p.Tree.Find(backbone[part]), 4*at-float64(part))[1]
			})
		}
		figure.add([]string{"interval", "tree"}[i], i, solid, curve(must(exact.Solve(c.Context, p))))
		figure.add("", i, dashed, curve(must(meanfield.Solve(c.Context, p, meanfield.Settings{Restarts: 2}))))
	}
	figure.Legend.Top, figure.Legend.Left = false, component < 3
	return figure
}

func stemScatter(c *cli.Context) {
	var panels []panel
	for _, unit := range []rna.Unit{rna.NucleotideUnit, rna.PairUnit} {
		both := must(rna.Compare(c.Context, example(), rnamodel.CohnParams(), rna.Settings{Unit: unit, Samples: 20000, Seed: 1}))
		fmt.Printf("Figure 7, one %s a component: the counts differ by %.3f\n", unit, both.Relative)
		var counts, dwell plotter.XYs
		for site := range both.Gibbs.Data.Structure {
			x, y := both.Gibbs.Statistics(site), both.MeanField.Statistics(site)
			for i := range x.Counts {
				counts = append(counts, plotter.XY{X: x.Counts[i], Y: y.Counts[i]})
			}
			for i := range x.Dwell {
				dwell = append(dwell, plotter.XY{X: x.Dwell[i], Y: y.Dwell[i]})
			}
		}
		figure := newPanel("One "+string(unit)+" a component", "Gibbs", "mean field")
		figure.add("", 5, dashed, plotter.XYs{{}, {X: 2, Y: 2}})
		figure.add("substitutions", 0, dots, counts)
		figure.add("dwell times", 1, dots, dwell)
		figure.Legend.Left = true
		panels = append(panels, figure)
	}
	save(c, "figure7", 2, panels...)
}
