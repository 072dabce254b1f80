package helix

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/solver/pruning"
	"rnamf/rnamodel"
)

// Settings tunes one Solve.
type Settings struct {
	Tolerance float64 // as in package meanfield; required
	MaxSweeps int     // default 1000
	// Random, if set, starts each pair as one random kind. Otherwise it starts as the kinds seen at the tips.
	Random *rand.Rand
	Score  *Score // if set, receives what the gradient needs
	// Visit, if set, is shown each pair's expectations, perhaps more than once; the last are the final ones.
	// That costs less than asking afterwards, since the last sweep can serve. It cannot be set with Score.
	Visit func(pair int, e branching.Expectations)
}

// usualSweeps is the number after the first within which most helices converge.
const usualSweeps = 2

// share is one pair's terms of the bound, as of the last update that touched them.
type share struct {
	own     float64 // ln Z less the expectation of the field and node factors that gave it
	leaving float64 // minus the integral of its expected leaving rate
	stack   float64 // the node factors of its stack with the next pair
}

// operands are the kernels' scratch vectors. Go aligns them for AVX only in an allocation without pointers.
type operands struct {
	op       kernel.Operator
	span     kernel.Span
	alpha    [4]kernel.State
	marginal kernel.State
	vector   kernel.State
	product  [states * kinds]lanes
	flows    [len(kernel.Moves)]lanes
	cross    [4]lanes
	spare    kernel.Profile
	sum      lanes
}

// Solver is working memory for one helix at a time. The zero value is ready.
type Solver struct {
	*operands
	model *Model
	data  *rnamodel.Data
	helix rnamodel.Helix
	*Approximation
	tolerance float64

	pass             pruning.Pass
	work             []segmentWork
	series           []seriesPlan
	factors          []nodeFactor
	terms, moreTerms []kernel.State
	weights          [maxTerms]float64
	pair             int       // being updated
	logShift         float64   // taken out of its diagonal
	updated          [3]share  // of the outer pair, itself and the inner pair
	errors           []float64 // its estimated error on each branch
	score            *Score
	record           record
	recording        bool // the update fills in the record
	dry              bool // the update changes nothing
}

// Solve raises the bound of one helix, starting from and updating a. The posterior is that of the helix's
// PairNetwork, without statistics by parents, and is valid until the solver or a is used again.
func (s *Solver) Solve(ctx context.Context, m *Model, d *rnamodel.Data, h rnamodel.Helix, a *Approximation, settings Settings) (*branching.Posterior, error) {
	s.model, s.data, s.helix, s.Approximation, s.tolerance, s.dry = m, d, h, a, max(settings.Tolerance, 1e-10), false
	if s.operands == nil {
		s.operands = new(operands)
	}
	s.op.Rates, s.op.Kinds = m.classes, kindOf
	for i, c := range m.coupling {
		floats.ScaleTo(s.op.Coupling[i][:], c, m.classes[:])
	}
	s.pass.Reset(d.Tree, states)
	s.factors, s.errors = resized(s.factors, len(d.Tree.Nodes)), resized(s.errors, len(d.Tree.Nodes))
	if err := s.start(settings.Random); err != nil {
		return nil, err
	}
	posterior := &branching.Posterior{Expectations: &expectations{s: s, pair: -1}, Kind: branching.LowerBound}
	visited := make([]bool, len(h))
	if err := s.iterate(ctx, posterior, visited, settings); err != nil {
		return nil, err
	}
	for k := 0; k < len(h) && settings.Visit != nil; k++ {
		if !visited[k] {
			settings.Visit(k, posterior)
		}
	}
	return posterior, nil
}

// start lays out segments short enough for the quadrature to follow the fastest state's decay.
func (s *Solver) start(random *rand.Rand) error {
	stride := min(8, 8*math.Pow(s.tolerance/1e-3, 1./8))
	first, err := layOut(s.data.Tree, func(b int) float64 {
		needed := s.data.Tree.Nodes[b].Length * s.model.fastest / stride
		if s.first != nil && float64(s.count(b)) <= 2*needed+2 {
			return max(needed, float64(s.count(b))) // error control may have asked for these
		}
		return needed
	})
	if err != nil {
		return err
	}
	if s.first != nil {
		s.regrid(first, len(s.helix))
		return nil
	}
	laws := make([][kinds]float64, len(s.helix))
	for k, pair := range s.helix {
		if random != nil {
			laws[k][random.IntN(kinds)] = 1
			continue
		}
		laws[k][mismatch] = 1e-9 // for a pair that no tip shows
		for node := range s.data.Rows {
			if five, three := s.data.Allowed(node, pair.Five), s.data.Allowed(node, pair.Three); five != rnamodel.AnyBase {
				for x, kind := range kindOf {
					if five == 1<<(x>>2) && three == 1<<(x&3) {
						laws[k][kind]++
					}
				}
			}
		}
		floats.Scale(1/floats.Sum(laws[k][:]), laws[k][:])
	}
	s.freeze(first, laws)
	return nil
}

func (s *Solver) iterate(ctx context.Context, posterior *branching.Posterior, visited []bool, settings Settings) error {
	n, nodes := len(s.helix), len(s.data.Tree.Nodes)
	// The most that a pair's blanket may have gained, and the most error estimated for it on any one branch:
	// the estimate is cautious, and true errors partly cancel.
	allowed := s.tolerance * max(1, float64(nodes)/200)
	shares := make([]share, n+2) // with a spare at each end
	unseen := make([]float64, n) // what the blanket has gained since each pair's update
	worst := make([]float64, nodes)
	logNormalizer := s.model.logNormalizers(n)[n]
	for sweep := 0; !posterior.Converged && len(posterior.Bounds) < cmp.Or(settings.MaxSweeps, 1000); sweep++ {
		mayBeLast := sweep > 0 || n == 1
		if s.score = nil; mayBeLast && settings.Score != nil {
			s.score = settings.Score
			s.score.reset(nodes, n)
		}
		clear(worst)
		for k := range n {
			if sweep > 0 && unseen[k] <= allowed && s.score == nil {
				continue
			}
			visited[k] = mayBeLast && sweep <= usualSweeps && settings.Visit != nil
			if err := cmp.Or(ctx.Err(), s.update(k, visited[k])); err != nil {
				return err
			}
			if visited[k] {
				settings.Visit(k, &expectations{s: s, pair: k, segment: -1})
			}
			gain := math.Abs(s.absorb(shares[k : k+3]))
			if sweep == 0 {
				gain = math.Inf(1)
			}
			for other := max(0, k-2); other <= min(n-1, k+2); other++ {
				unseen[other] += gain
			}
			unseen[k] = 0
			for b, e := range s.errors {
				if worst[b] = max(worst[b], e); e > allowed {
					unseen[k] = math.Inf(1)
				}
			}
		}
		if floats.Max(worst) > allowed {
			if err := s.refine(worst, allowed); err != nil {
				return err
			}
			continue // on too coarse a grid the sum is no bound
		}
		posterior.LogLikelihood = -logNormalizer
		for _, sh := range shares[1 : n+1] {
			posterior.LogLikelihood += sh.own + sh.leaving + sh.stack
		}
		if math.IsNaN(posterior.LogLikelihood) {
			return errStiff
		}
		posterior.Bounds = append(posterior.Bounds, posterior.LogLikelihood)
		posterior.Converged = floats.Max(unseen) <= allowed
	}
	return nil
}

// absorb puts the last update into the shares of the outer pair, itself and the inner pair,
// and returns the change in the bound.
func (s *Solver) absorb(shares []share) (gain float64) {
	s.updated[0].own, s.updated[2].own, s.updated[2].stack = shares[0].own, shares[2].own, shares[2].stack
	for i, now := range s.updated {
		gain += now.own - shares[i].own + now.leaving - shares[i].leaving + now.stack - shares[i].stack
		shares[i] = now
	}
	return gain
}

func (s *Solver) refine(errors []float64, allowed float64) error {
	first, err := layOut(s.data.Tree, func(b int) float64 {
		if errors[b] <= allowed {
			return float64(s.count(b))
		}
		return float64(s.count(b)) * min(4, 1.2*math.Pow(errors[b]/allowed, 0.25))
	})
	if err == nil {
		s.regrid(first, len(s.helix))
	}
	return err
}
