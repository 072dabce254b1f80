package engine

import (
	"context"

	"rnamf/branching"
	"rnamf/meanfield"
	"rnamf/rnamodel"
)

// NucleotideMeanField takes each site as a component, as Cohn et al. do. It uses the general solver.
type NucleotideMeanField MeanField

func (m NucleotideMeanField) solve(ctx context.Context, j job) (Outcome, error) {
	network, err := j.Params.Stem.NucleotideNetwork(len(j.helix))
	if err != nil {
		return Outcome{}, err
	}
	problem := branching.Problem{Network: network, Tree: j.Tree, Evidence: j.data.SiteEvidence(sitesOf(j.helix)...)}
	return MeanField(m).solveNetwork(ctx, j, problem, func(e branching.Expectations) branching.Expectations { return joinedPair{e} })
}

// solveNetwork uses the general solver. asPairs shows its posterior with one component for each pair.
func (m MeanField) solveNetwork(ctx context.Context, j job, problem branching.Problem,
	asPairs func(branching.Expectations) branching.Expectations) (Outcome, error) {
	solved, err := meanfield.Solve(ctx, problem, meanfield.Settings{
		Tolerance: m.Tolerance, MaxSweeps: m.MaxSweeps, Restarts: m.Restarts, Seed: j.seed(m.Seed),
	})
	if err != nil {
		return Outcome{}, err
	}
	for k := range j.helix {
		j.show(k, k, asPairs(solved))
	}
	j.finished()
	return Outcome{LogLikelihood: solved.LogLikelihood, Converged: solved.Converged, Bounds: solved.Bounds}, nil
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
