// Package decay finds the branches and clades on which a helix breaks more often than the model expects.
// docs/support.md has the method.
package decay

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"rnamf/internal/model/compiled"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Significant is the E-value below which a test stands out.
const Significant = 0.05

// Test sets the pair-breaking changes of a helix in a part of the tree beside what is expected there.
type Test struct {
	Breaking, Expected float32 // Expected is 0 if there is no test
	E                  float32 // how many of the family's tests are expected to look as extreme
}

// Scope is how much of the tree a test takes in.
type Scope int

// The scopes.
const (
	Branch Scope = iota
	Clade        // a branch and all below it, if that is more than one tip and at most half of them
)

func (s Scope) String() string { return [...]string{"branch", "clade"}[s] }

// Flag is a test that stands out more than any other of its helix in the same lineage.
type Flag struct {
	Helix, Branch int // indices into the posterior's Helices, and into its tree's Nodes
	Scope         Scope
	Test
}

// Result holds every test of a family.
type Result struct {
	Flags []Flag // the surest first

	tree   *tree.Tree
	tests  [][]Test   // by helix and place
	places [][2]int32 // by branch and scope; place 0 stands for no test
}

// newResult leaves no room for the clades that are never tested, which are most.
func newResult(t *tree.Tree, helices int) *Result {
	r, tipsBelow := &Result{tree: t, places: make([][2]int32, len(t.Nodes))}, t.TipCounts()
	size := int32(1)
	for b := 1; b < len(t.Nodes); b++ {
		r.places[b][Branch] = size
		if size++; tipsBelow[b] > 1 && 2*tipsBelow[b] <= tipsBelow[0] {
			r.places[b][Clade] = size
			size++
		}
	}
	for range helices {
		r.tests = append(r.tests, make([]Test, size))
	}
	return r
}

// At returns the test of a helix on a branch, or on the clade that the branch leads to.
func (r *Result) At(helix, branch int, scope Scope) Test { return *r.test(helix, branch, scope) }

func (r *Result) test(helix, branch int, scope Scope) *Test {
	return &r.tests[helix][r.places[branch][scope]]
}

// mostShape lets pairs differ in rate even under a model in which they do not.
const mostShape = 2

// model is what the tests need of a part's.
type model struct {
	*compiled.Stem
	breaking *compiled.Surroundings
	shape    float64 // of the pairs' rates
}

func newModel(stem rnamodel.Stem) *model {
	m := &model{new(compiled.Compiler).Stem(stem), breakingRates(stem), mostShape}
	if stem.Alpha != nil {
		m.shape = min(m.shape, *stem.Alpha)
	}
	return m
}

// Find tests each helix on each branch and clade. It takes the posterior's parameters for true, so fit them first.
func Find(r *rna.Result) *Result {
	t := r.Data.Tree
	partOf, models := r.Data.Parts.BySite(len(r.Data.Structure)), map[int]*model{}
	result := newResult(t, len(r.Helices))
	first, tests := 0, 0
	sums := newTally(len(t.Nodes))
	for helix, h := range r.Helices {
		site := h.Helix[0].Five
		if models[partOf[site]] == nil {
			models[partOf[site]] = newModel(r.ParamsAt(site).Stem)
		}
		own := models[partOf[site]]
		stationary := own.Helix(len(h.Helix))
		rate := stationary.Mean(own.breaking) / stationary.Mean(isCanonical) // of a pair, while it can break
		clear(sums.moments)
		for pair := first; pair < first+len(h.Helix); pair++ {
			sums.addPair(r, pair, rate, own.shape)
		}
		first += len(h.Helix)
		for b, places := range result.places {
			for scope, m := range sums.moments[b] {
				if m.mean > 0 && places[scope] > 0 {
					result.tests[helix][places[scope]] = Test{float32(m.seen), float32(m.mean), float32(m.tail())}
					tests++
				}
			}
		}
	}
	result.flag(tests)
	return result
}

func breakingRates(stem rnamodel.Stem) *compiled.Surroundings {
	table := &compiled.Surroundings{}
	for outer := range rnamodel.PairKind(rnamodel.PairKinds) {
		for inner := range rnamodel.PairKind(rnamodel.PairKinds) {
			for x, row := range stem.PairRates(outer, inner) {
				for y, rate := range row {
					if (rna.Change{From: rnamodel.PairState(x), To: rnamodel.PairState(y)}).Kind() == rna.Breaking {
						table[x][outer][inner] += rate
					}
				}
			}
		}
	}
	return table
}

var canonicalStates = func() (states []rnamodel.PairState) {
	for x := range rnamodel.PairState(rnamodel.PairStates) {
		if x.Kind() != rnamodel.Mismatch {
			states = append(states, x)
		}
	}
	return states
}()

var isCanonical = func() *compiled.Surroundings {
	table := &compiled.Surroundings{}
	for _, x := range canonicalStates {
		for cell := range rnamodel.PairKinds * rnamodel.PairKinds {
			table[x][cell/rnamodel.PairKinds][cell%rnamodel.PairKinds] = 1
		}
	}
	return table
}()

// moments describe a count and its distribution under the model.
type moments struct {
	seen, mean float64
	spread     float64 // the variance beyond Poisson's
}

// exposure is the breaking changes in a part of the tree, and how many a pair of average rate has there.
type exposure struct{ seen, usual float64 }

// tally sums the pairs of one helix, by branch and scope.
type tally struct {
	moments   [][2]moments
	parts     [][2]exposure // of the pair in hand
	canonical []float64     // by node, the chance that it can pair there
}

func newTally(nodes int) *tally {
	return &tally{make([][2]moments, nodes), make([][2]exposure, nodes), make([]float64, nodes)}
}

// addPair takes the pair's own rate from the rest of the tree. With a gamma prior of shape α,
//
//	rate | rest ~ Gamma(α + seen there, α + usual there)
func (t *tally) addPair(r *rna.Result, pair int, rate, shape float64) {
	nodes, sites := r.Data.Tree.Nodes, r.Pairs[pair]
	canonical, parts := t.canonical, t.parts
	clear(canonical)
	clear(parts)
	for node := range nodes {
		probs := r.Pair(node, pair)
		for _, x := range canonicalStates {
			canonical[node] += float64(probs[x])
		}
	}
	for b := len(nodes) - 1; b > 0; b-- {
		if r.Spans(b, sites.Five) && r.Spans(b, sites.Three) {
			intact := nodes[b].Length * (canonical[nodes[b].Parent] + canonical[b]) / 2
			parts[b][Branch] = exposure{float64(r.PairKinds(b, pair)[rna.Breaking]), rate * intact}
		}
		clade, parent := &parts[b][Clade], &parts[nodes[b].Parent][Clade]
		clade.seen += parts[b][Branch].seen
		clade.usual += parts[b][Branch].usual
		parent.seen += clade.seen
		parent.usual += clade.usual
	}
	whole := parts[0][Clade]
	for b := 1; b < len(nodes); b++ {
		for scope, part := range parts[b] {
			restSeen := shape + max(0, whole.seen-part.seen)
			mean := part.usual * restSeen / (shape + max(0, whole.usual-part.usual))
			sum := &t.moments[b][scope]
			sum.seen += part.seen
			sum.mean += mean
			sum.spread += mean * mean / restSeen
		}
	}
}

// tail is the chance of at least the count seen, under the negative binomial distribution of that mean and spread:
//
//	P(N ≥ x) = I(mean/(mean + r); x, r),  with r = mean²/spread
//
// A count that is hardly above the mean is given 1.
func (m moments) tail() float64 {
	if m.seen < m.mean+0.5 || m.spread == 0 {
		return 1
	}
	r := m.mean * m.mean / m.spread
	return mathext.RegIncBeta(m.seen, r, m.mean/(m.mean+r))
}

// flag turns the p-values into E-values, and picks those that stand out.
func (r *Result) flag(tests int) {
	var candidates []Flag
	for helix := range r.tests {
		for b := range r.places {
			for _, scope := range [...]Scope{Branch, Clade} {
				test := r.test(helix, b, scope)
				if test.E *= float32(tests); test.Expected > 0 && test.E < Significant {
					candidates = append(candidates, Flag{helix, b, scope, *test})
				}
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b Flag) int { return cmp.Compare(a.E, b.E) })
	for _, c := range candidates {
		overlaps := func(f Flag) bool { return f.Helix == c.Helix && (r.holds(f, c.Branch) || r.holds(c, f.Branch)) }
		if !slices.ContainsFunc(r.Flags, overlaps) {
			r.Flags = append(r.Flags, c)
		}
	}
}

func (r *Result) holds(f Flag, branch int) bool {
	for f.Scope == Clade && branch > f.Branch {
		branch = r.tree.Nodes[branch].Parent
	}
	return branch == f.Branch
}

// Breakers returns the branches of a flagged lineage that break its helix most, and together make over half of its excess
// over what is expected. Any other with at least half a change of excess is among them too.
func (r *Result) Breakers(f Flag) []int {
	excess := func(b int) float32 {
		test := r.At(f.Helix, b, Branch)
		return test.Breaking - test.Expected
	}
	var branches []int
	for b := f.Branch; b < len(r.tree.Nodes) && r.holds(f, b); b++ {
		branches = append(branches, b)
	}
	slices.SortStableFunc(branches, func(a, b int) int { return cmp.Compare(excess(b), excess(a)) })
	left := (f.Breaking - f.Expected) / 2
	for i, b := range branches {
		if excess(b) <= 0 || left < 0 && excess(b) < 0.5 {
			return branches[:i]
		}
		left -= excess(b)
	}
	return branches
}
