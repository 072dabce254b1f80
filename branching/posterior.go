package branching

import "gonum.org/v1/gonum/floats"

// Statistics are the expected sufficient statistics of one component.
type Statistics struct {
	Dwell  []float64 // time in each state
	Counts []float64 // jumps, at from*len(Dwell) + to
}

// NewStatistics returns zero statistics.
func NewStatistics(states int) Statistics {
	return Statistics{make([]float64, states), make([]float64, states*states)}
}

// Add adds weight times other to s.
func (s Statistics) Add(weight float64, other Statistics) {
	floats.AddScaled(s.Dwell, weight, other.Dwell)
	floats.AddScaled(s.Counts, weight, other.Counts)
}

// Reset sets s to zero.
func (s Statistics) Reset() {
	clear(s.Dwell)
	clear(s.Counts)
}

// NewStatisticsByParents returns zero statistics for each joint state of a component's parents.
func (c Component) NewStatisticsByParents() []Statistics {
	all := make([]Statistics, len(c.Rates))
	for u := range all {
		all[u] = NewStatistics(len(c.States))
	}
	return all
}

// Expectations answers questions about a posterior. A branch is the index of its tipward node, and
// branch 0 is the root alone. Answers may be worked out on demand, so they are not safe for concurrent use,
// and are fastest when asked one component at a time, branch by branch.
type Expectations interface {
	// Marginal returns the law of a component at a position from 0 (rootward) to 1 along a branch.
	// It reuses the memory of dst, which may be nil.
	Marginal(dst []float64, component, branch int, position float64) []float64
	// AddStatistics adds the component's expected dwell times and jumps on the branch to sum.
	AddStatistics(sum Statistics, component, branch int)
	// StatisticsByParents splits them by the joint state of the component's parents, in the order of its Rates.
	// It returns nil if the solver was told not to keep them.
	StatisticsByParents(component, branch int) []Statistics
}

// LikelihoodKind says what a posterior's LogLikelihood is.
type LikelihoodKind string

// The kinds of log-likelihood.
const (
	Exact      LikelihoodKind = "exact"
	LowerBound LikelihoodKind = "lower_bound"
	Unknown    LikelihoodKind = "none" // a sampler gives none
)

// Posterior is what every solver returns.
type Posterior struct {
	Expectations
	LogLikelihood float64
	Kind          LikelihoodKind
	Converged     bool
	Bounds        []float64 // after each sweep of a variational solver
}
