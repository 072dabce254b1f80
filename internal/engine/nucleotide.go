package engine

import (
	"context"
	"math/rand/v2"
	"slices"

	"rnamf/branching"
	"rnamf/internal/model/patterns"
	"rnamf/meanfield"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// NucleotideMeanField takes each site as a component, as Cohn et al. do. It uses the general solver.
type NucleotideMeanField MeanField

func (m NucleotideMeanField) solve(ctx context.Context, j job) (Outcome, error) {
	network, err := j.Params.Stem.NucleotideNetwork(len(j.helix))
	if err != nil {
		return Outcome{}, err
	}
	problem := branching.Problem{Network: network, Tree: j.Tree, Evidence: j.data.SiteEvidence(patterns.SitesOf(j.helix)...)}
	solved, draws, err := MeanField(m).solveNetwork(ctx, j, problem)
	for k := 0; k < len(j.helix) && err == nil; k++ {
		j.show(k, joinedPair{solved})
	}
	for _, h := range draws {
		joinSites(h, j.Tree)
	}
	return j.conclude(outcomeOf(solved), draws, err)
}

// solveNetwork uses the general solver.
func (m MeanField) solveNetwork(ctx context.Context, j job, p branching.Problem) (*meanfield.Result, []*branching.History, error) {
	solved, err := meanfield.Solve(ctx, p, meanfield.Settings{
		Tolerance: m.Tolerance, MaxSweeps: m.MaxSweeps, Restarts: m.Restarts, Seed: j.seed(m.Seed),
	})
	if err != nil {
		return nil, nil, err
	}
	draws, err := solved.Draw(ctx, m.Draws, rand.New(rand.NewPCG(j.seed(m.Seed), drawStream)))
	return solved, draws, err
}

func outcomeOf(solved *meanfield.Result) Outcome {
	if solved == nil {
		return Outcome{}
	}
	return Outcome{LogLikelihood: solved.LogLikelihood, Converged: solved.Converged, Bounds: solved.Bounds}
}

// joinSites turns a history of a NucleotideNetwork into one of its pairs.
func joinSites(h *branching.History, t *tree.Tree) {
	var bases []int
	for i, branch := 0, 0; i < len(h.Events); i++ {
		e := &h.Events[i]
		if e.Branch != branch {
			branch = e.Branch
			bases = slices.Clone(h.States[t.Nodes[branch].Parent])
		}
		site, pair := e.Component, e.Component/2
		e.From = 4*bases[2*pair] + bases[2*pair+1]
		bases[site] = e.To
		e.To = 4*bases[2*pair] + bases[2*pair+1]
		e.Component = pair
	}
	for node, bases := range h.States {
		for pair := range len(bases) / 2 {
			bases[pair] = 4*bases[2*pair] + bases[2*pair+1]
		}
		h.States[node] = bases[:len(bases)/2]
	}
}

// joinedPair shows the posterior of a NucleotideNetwork as that of its pairs.
type joinedPair struct {
	branching.Expectations
}

func (j joinedPair) Marginal(dst []float64, pair, branch int, position float64) []float64 {
	dst = dst[:0]
	three := j.Expectations.Marginal(nil, 2*pair+1, branch, position)
	for _, p := range j.Expectations.Marginal(nil, 2*pair, branch, position) {
		dst = append(dst, p*three[0], p*three[1], p*three[2], p*three[3])
	}
	return dst
}

func (j joinedPair) AddStatistics(sum branching.Statistics, pair, branch int) {
	addSide(sum, j.StatisticsByParents(2*pair, branch), func(own, partner int) int { return 4*own + partner })
	addSide(sum, j.StatisticsByParents(2*pair+1, branch), func(own, partner int) int { return 4*partner + own })
}

// addSide adds one site's statistics to its pair's. The partner is the site's first parent.
func addSide(sum branching.Statistics, byParents []branching.Statistics, state func(own, partner int) int) {
	for u, s := range byParents {
		partner := u * 4 / len(byParents)
		for a, dwell := range s.Dwell {
			from := state(a, partner)
			sum.Dwell[from] += dwell / 2 // each side sees all of it
			for b := range 4 {
				sum.Counts[from*rnamodel.PairStates+state(b, partner)] += s.Counts[4*a+b]
			}
		}
	}
}
