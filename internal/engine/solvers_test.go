package engine

import (
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/gibbs"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// recorder is an Observer that keeps what it is shown of each loop site and pair, by the first site.
type recorder struct {
	sync.Mutex
	tree     *tree.Tree
	totals   map[int]branching.Statistics
	atRoot   map[int][]float64
	draws    map[int][]*branching.History
	sampled  int
	progress []float64
}

func observe(t *testing.T, d *rnamodel.Data, request Request) *recorder {
	r := &recorder{tree: d.Tree, totals: map[int]branching.Statistics{}, atRoot: map[int][]float64{}, draws: map[int][]*branching.History{}}
	request.Observer = r
	request.Progress = func(done float64) { r.progress = append(r.progress, done) }
	evaluate(t, d, 2, request)
	if last := r.progress[len(r.progress)-1]; !slices.IsSorted(r.progress) || last < 1-1e-9 || r.progress[len(r.progress)-2] > 1-1e-9 {
		t.Errorf("the progress is %v", r.progress)
	}
	return r
}

func (r *recorder) keep(site, states, component int, posterior branching.Expectations) {
	sum := branching.NewStatistics(states)
	for b := 1; b < len(r.tree.Nodes); b++ {
		posterior.AddStatistics(sum, component, b)
	}
	r.Lock()
	defer r.Unlock()
	r.totals[site] = sum
	r.atRoot[site] = posterior.Marginal(nil, component, 0, 1)
}

func (r *recorder) Site(sites []int, posterior branching.Expectations) {
	for _, site := range sites {
		r.keep(site, 4, 0, posterior)
	}
}

func (r *recorder) Pair(pair rnamodel.Pair, component int, posterior branching.Expectations) {
	r.keep(pair.Five, rnamodel.PairStates, component, posterior)
}

func (r *recorder) SampledSite(int, *gibbs.Result) {
	r.Lock()
	defer r.Unlock()
	r.sampled++
}

func (r *recorder) DrawnSite(site int, draws []*branching.History) {
	r.Lock()
	defer r.Unlock()
	r.draws[site] = draws
}

func (r *recorder) SampledHelix(h rnamodel.Helix, s *gibbs.Result) { r.SampledSite(h[0].Five, s) }
func (r *recorder) DrawnHelix(h rnamodel.Helix, draws []*branching.History) {
	r.DrawnSite(h[0].Five, draws)
}
func (r *recorder) Converged(int) bool { return true }

func (r *recorder) Snapshot(sites []int) ([]byte, error) {
	r.Lock()
	defer r.Unlock()
	return json.Marshal(r.atRoot[sites[0]])
}

func (r *recorder) Restore(sites []int, snapshot []byte) error {
	r.Lock()
	defer r.Unlock()
	var marginal []float64
	err := json.Unmarshal(snapshot, &marginal)
	r.atRoot[sites[0]] = marginal
	return err
}

// independent are parameters under which no site depends on another, so that every solver is exact.
func independent() rnamodel.Params {
	params := rnamodel.DefaultParams()
	params.Stem.S = 0
	params.Stem.PairCost = rnamodel.PairCost{}
	return params
}

func TestEverySolverShowsTheExactPosterior(t *testing.T) {
	const draws = 1500
	d, tight := family(t), MeanField{Tolerance: 1e-8, Draws: draws}
	logistic := independent()
	logistic.Stem.RateRule = rnamodel.Logistic
	sampling := gibbs.Settings{Samples: 3000, Draws: draws}
	for what, c := range map[string]struct {
		params rnamodel.Params
		solver HelixSolver
		within float64
	}{
		"pairs":                 {independent(), PairMeanField{MeanField: tight}, 1e-3},
		"pairs, logistic rule":  {logistic, PairMeanField{MeanField: tight}, 1e-3},
		"nucleotides":           {independent(), NucleotideMeanField(tight), 1e-3},
		"Gibbs":                 {plainParams(), Gibbs{Settings: sampling}, 0.07},
		"Gibbs from mean field": {plainParams(), Gibbs{Settings: sampling, From: &MeanField{Tolerance: 1e-3}}, 0.07},
	} {
		want := observe(t, d, Request{Params: c.params, Solver: Exact{}})
		got := observe(t, d, Request{Params: c.params, Solver: c.solver})
		if sites := slices.Sorted(maps.Keys(got.totals)); !slices.Equal(sites, []int{0, 1, 2, 3, 6, 7, 9, 10, 13}) {
			t.Fatalf("%s shows the sites %v", what, sites)
		}
		for site, s := range want.totals {
			differ := func(a, b []float64) bool { return !floats.EqualApprox(a, b, c.within) }
			if differ(got.totals[site].Dwell, s.Dwell) || differ(got.totals[site].Counts, s.Counts) || differ(got.atRoot[site], want.atRoot[site]) {
				t.Errorf("%s: site %d has %v, want %v", what, site, got.totals[site], s)
			}
		}
		for site, unit := range map[int][2]int{0: {0, 0}, 1: {0, 1}, 6: {6, 0}, 2: {2, 0}, 3: {3, 0}} {
			counts := meanCounts(t, d.Tree, got.draws[unit[0]], unit[1], len(want.atRoot[site]))
			if len(got.draws[unit[0]]) != draws || !floats.EqualApprox(counts, want.totals[site].Counts, 0.08) {
				t.Errorf("%s: the draws of site %d have the counts %v, want %v", what, site, counts, want.totals[site].Counts)
			}
		}
		if reflect.DeepEqual(got.draws[2], got.draws[3]) {
			t.Errorf("%s: two identical sites have the same draws", what)
		}
	}
}

// meanCounts also checks that each history's jumps lead from a node's parent to the node.
func meanCounts(t *testing.T, on *tree.Tree, draws []*branching.History, component, states int) []float64 {
	counts := make([]float64, states*states)
	for _, h := range draws {
		for b := 1; b < len(on.Nodes); b++ {
			state := h.States[on.Nodes[b].Parent][component]
			for _, e := range h.Events {
				if e.Branch == b && e.Component == component && e.From == state {
					counts[e.From*states+e.To] += 1 / float64(len(draws))
					state = e.To
				}
			}
			if state != h.States[b][component] {
				t.Fatalf("the jumps of %+v do not lead to node %d", h, b)
			}
		}
	}
	return counts
}

// keeper is a checkpoint in memory.
type keeper struct{ sync.Map }

func (k *keeper) Due(string) bool { return false }

func (k *keeper) Load(key string) []byte {
	value, _ := k.Map.Load(key)
	state, _ := value.([]byte)
	return state
}

func (k *keeper) Save(key string, state []byte) error {
	k.Store(key, state)
	return nil
}

func TestWhatACheckpointHoldsIsNotSampledAgain(t *testing.T) {
	d := family(t)
	request := Request{Params: plainParams(), Solver: Gibbs{Settings: gibbs.Settings{Samples: 40, Checkpoint: &keeper{}}}}
	first := observe(t, d, request)
	again := observe(t, d, request)
	if first.sampled != 8 || again.sampled != 0 || !slices.Equal(again.atRoot[6], first.atRoot[6]) {
		t.Errorf("%d parts are sampled, and then %d", first.sampled, again.sampled)
	}
}

func TestSweepsBeyondThosePlannedAreNoProgress(t *testing.T) {
	var shown []float64
	v := &evaluation{Request: Request{Progress: func(done float64) { shown = append(shown, done) }}, Engine: &Engine{Loops: make([]int, 8)}}
	count := v.sweepCounter(4, 100)
	for range 3 {
		count(75)
	}
	if !slices.Equal(shown, []float64{0.375, 0.5, 0.5}) {
		t.Errorf("the progress is %v", shown)
	}
}
