package fit

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/internal/numeric/parallel"
	"rnamf/meanfield"
)

// leastRate keeps a rate that was positive from becoming a structural zero.
const leastRate = 1e-10

// NetworkSettings tunes Network. The zero value works.
type NetworkSettings struct {
	Exact         bool    // use exact inference in place of mean field
	Tolerance     float64 // the gain in an iteration at which to stop, and mean field's tolerance; default 1e-3
	MaxIterations int     // default 500
	Seed          uint64
	Threads       int
	// Progress, if set, is called after each iteration.
	Progress func(iteration int, logLikelihood float64)
}

// NetworkResult is a network with fitted rates.
type NetworkResult struct {
	Network        *branching.Network
	LogLikelihoods []float64 // over all cases, at each iteration; the last is that of Network
	Kind           branching.LikelihoodKind
	Converged      bool
	FreeParameters int
	// Statistics are the expected ones over all cases, by component and parent state.
	Statistics [][]branching.Statistics
}

// Network fits every positive rate to a file's cases by (variational) EM, starting from the file's rates.
// Rates of zero and the initial distribution stay as they are.
func Network(ctx context.Context, file *branching.File, s NetworkSettings) (*NetworkResult, error) {
	s.Tolerance, s.MaxIterations = cmp.Or(s.Tolerance, meanfield.DefaultTolerance), cmp.Or(s.MaxIterations, 500)
	if err := file.Network.Validate(); err != nil {
		return nil, err
	}
	r := &NetworkResult{Network: file.Network, Kind: branching.LowerBound}
	if s.Exact {
		r.Kind = branching.Exact
	}
	starts := make([]*meanfield.Result, len(file.Cases))
	for {
		solved, err := r.expect(ctx, &branching.File{Network: r.Network, Tree: file.Tree, Cases: file.Cases}, starts, s)
		if err != nil {
			return nil, err
		}
		n := len(r.LogLikelihoods)
		if s.Progress != nil {
			s.Progress(n, r.LogLikelihoods[n-1])
		}
		r.Converged = solved && n > 1 && r.LogLikelihoods[n-1]-r.LogLikelihoods[n-2] < s.Tolerance
		next, free := maximizeRates(r.Network, r.Statistics)
		if r.FreeParameters = free; r.Converged || n >= s.MaxIterations {
			return r, nil
		}
		r.Network = next
	}
}

// expect is the E step. It reports whether every case converged.
func (r *NetworkResult) expect(ctx context.Context, file *branching.File, starts []*meanfield.Result, s NetworkSettings) (bool, error) {
	values, converged := make([]float64, len(file.Cases)), make([]bool, len(file.Cases))
	byCase := make([][][]branching.Statistics, len(file.Cases))
	err := parallel.Each(ctx, s.Threads, len(file.Cases), func(ctx context.Context, _, i int) (err error) {
		var posterior *branching.Posterior
		if s.Exact {
			posterior, err = exact.Solve(ctx, file.Problem(i))
		} else if starts[i], err = meanfield.Solve(ctx, file.Problem(i), meanfield.Settings{Tolerance: s.Tolerance, Seed: s.Seed + uint64(i), Start: starts[i]}); err == nil {
			posterior = &starts[i].Posterior
		}
		if err != nil {
			return fmt.Errorf("case %d: %w", i+1, err)
		}
		values[i], converged[i], byCase[i] = posterior.LogLikelihood, posterior.Converged, zeroStatistics(file.Network)
		for b := range file.Tree.Nodes {
			for c, sums := range byCase[i] {
				addAll(sums, posterior.StatisticsByParents(c, b))
			}
		}
		return nil
	})
	if err != nil {
		return false, err
	}
	r.LogLikelihoods, r.Statistics = append(r.LogLikelihoods, floats.Sum(values)), zeroStatistics(file.Network)
	for _, statistics := range byCase {
		for c, sums := range r.Statistics {
			addAll(sums, statistics[c])
		}
	}
	return !slices.Contains(converged, false), nil
}

func zeroStatistics(n *branching.Network) (all [][]branching.Statistics) {
	for _, c := range n.Components {
		all = append(all, c.NewStatisticsByParents())
	}
	return all
}

func addAll(sums, more []branching.Statistics) {
	for u := range sums {
		sums[u].Add(1, more[u])
	}
}

// maximizeRates is the M step: counts over dwell times. A state that is never visited keeps its rates.
func maximizeRates(n *branching.Network, statistics [][]branching.Statistics) (next *branching.Network, free int) {
	next = &branching.Network{Components: slices.Clone(n.Components), Initial: n.Initial, Blocks: n.Blocks}
	for c, component := range n.Components {
		next.Components[c].Rates = make([]branching.RateMatrix, len(component.Rates))
		for u, q := range component.Rates {
			for from, row := range q {
				row = slices.Clone(row)
				row[from] = 0
				for to, rate := range row {
					if rate == 0 {
						continue
					}
					free++
					if s := statistics[c][u]; s.Dwell[from] > 1e-12 {
						row[to] = max(leastRate, s.Counts[from*len(row)+to]/s.Dwell[from])
					}
				}
				next.Components[c].Rates[u] = append(next.Components[c].Rates[u], row)
			}
		}
	}
	return next, free
}
