package treesearch

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"rnamf/internal/engine"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/load"
	"rnamf/internal/solver/partials"
	"rnamf/internal/unrooted"
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

const hairpins = "((((((....))))))..((((.....))))......"

func flatParams() rnamodel.Params {
	params := fixture.RichParams()
	params.Stem.S = 0
	return params
}

func evolve(t *testing.T, newick string, copies int) *rnamodel.Data {
	truth := fixture.Must(tree.Parse(newick))(t)
	s := fixture.Must(rnamodel.ParseStructure(strings.Repeat(hairpins, copies)))(t)
	return fixture.Must(rna.Simulate(t.Context(), truth, s, flatParams(), 1))(t).Tips(truth, s)
}

func searched(t *testing.T, a *msa.Alignment, s rnamodel.Structure, settings Settings) *Result {
	t.Helper()
	return fixture.Must(Search(t.Context(), a, s, settings))(t)
}

func supportsOf(t *tree.Tree) map[unrooted.Split]string {
	supports := map[unrooted.Split]string{}
	for split, node := range unrooted.Splits(t) {
		supports[split] = t.Nodes[node].Note
	}
	return supports
}

func splitsOf(t *tree.Tree) []unrooted.Split { return slices.Sorted(maps.Keys(unrooted.Splits(t))) }

// everyTree adds each taxon in turn to every edge.
func everyTree(taxa int) [][]partials.Edge {
	trees := [][]partials.Edge{{{Ends: [2]int{0, 1}, Length: 0.1}}}
	for taxon := 2; taxon < taxa; taxon++ {
		var grown [][]partials.Edge
		joint := taxa + taxon - 2
		for _, edges := range trees {
			for e, edge := range edges {
				next := append(slices.Clone(edges), partials.Edge{Ends: [2]int{joint, edge.Ends[1]}, Length: 0.1}, partials.Edge{Ends: [2]int{joint, taxon}, Length: 0.1})
				next[e].Ends[1] = joint
				grown = append(grown, next)
			}
		}
		trees = grown
	}
	return trees
}

// exactScore has every rate class, and lengths that are not rounded.
func exactScore(s *search, edges []partials.Edge) float64 {
	var c climber
	c.start(s.model, s.patterns, s.Prior, edges)
	return c.polish()
}

func TestTheSearchFindsTheBestOfAllTrees(t *testing.T) {
	for seed := range uint64(4) {
		taxa := 6 + int(seed/3)
		data := simulated.Family(t, flatParams(), hairpins, taxa, 0.4, seed)
		f := fixture.Must(newFamily(load.AlignmentOf(data), data.Structure, Settings{}, true))(t)
		s := fixture.Must(newSearch(f, Settings{Start: tree.Random(taxa, 1, rand.New(rand.NewPCG(seed, 9)))}))(t)
		if err := s.run(t.Context()); err != nil {
			t.Fatal(err)
		}
		all, best := everyTree(len(f.rows)), math.Inf(-1)
		for _, edges := range all {
			best = max(best, exactScore(s, edges))
		}
		if fixture.Near(t, "the best score", exactScore(s, s.Best), best, leastGain); len(all) != map[int]int{6: 105, 7: 945}[taxa] {
			t.Errorf("%d taxa have %d trees", taxa, len(all))
		}
	}
}

func TestRegraftsMoveATipAcrossTheTree(t *testing.T) {
	const ladder = "((((((a:.1,%sb:.1):.1,c:.1):.1,d:.1):.1,e:.1):.1,f:.1):.1,g:.1,%s);"
	data := evolve(t, strings.Replace(fmt.Sprintf(ladder, "", "h:.1"), "a:.1", "(a:.02,x:.02):.1", 1), 8)
	f := fixture.Must(newFamily(load.AlignmentOf(data), data.Structure, Settings{}, true))(t)
	edges := fixture.Must(f.startingEdges(fixture.Must(tree.Parse(fmt.Sprintf(ladder, "", "(h,x)")))(t)))(t)
	var c climber
	c.start(fixture.Must(partials.NewModel(flatParams()))(t), f.patterns, priorFor(edges), edges)
	x := c.Walk(f.taxonOf[1])[0]
	c.Apply(c.bestRegraft(cut{x.Edge, slices.Index(c.Edges[x.Edge].Ends[:], x.Far)}))
	if !slices.Equal(splitsOf(f.treeOf(c.Edges, nil)), splitsOf(data.Tree)) {
		t.Errorf("the regraft ends at %s", f.treeOf(c.Edges, nil).Newick())
	}
}

func TestClearSplitsAreSureAndOpenOnesAreNot(t *testing.T) {
	data := evolve(t, "((a:.1,b:.1):.15,(c:.1,d:.1):.15,(e:.1,f:.1):.15);", 10)
	a := load.AlignmentOf(data)
	for k, name := range []string{"e1", "e2"} { // each differs from e in one site of its own
		bases := slices.Clone(a.Sequences[4].Bases)
		bases[6+k] = "CA"[strings.Count(string(bases[6+k]), "C")]
		a.Sequences = append(a.Sequences, msa.Sequence{Name: name, Bases: bases})
	}
	r := searched(t, a, data.Structure, Settings{})
	sure := supportsOf(fixture.Must(tree.Parse("((a,b),(c,d),((e,e1,e2),f));"))(t))
	for split, note := range supportsOf(r.Tree) {
		support := fixture.Must(strconv.Atoi(note))(t)
		if _, isTrue := sure[split]; isTrue && support < 99 || !isTrue && (support < 25 || support > 50) {
			t.Errorf("a split that is true (%v) has a support of %d in %s", isTrue, support, r.Tree.Newick())
		}
	}
	if r.Replicates() != 300 || len(supportsOf(r.Replicate(0))) != 5 {
		t.Errorf("there are %d replicates, the first %s", r.Replicates(), r.Replicate(0).Newick())
	}
}

func TestLengthsAndLikelihoodAreThoseOfTheModel(t *testing.T) {
	data := simulated.Family(t, flatParams(), strings.Repeat(hairpins, 20), 8, 0.1, 3)
	r := searched(t, load.AlignmentOf(data), data.Structure, Settings{Replicates: 10})
	e := engine.New(load.OnTree(data, r.Tree), 0, 1)
	exact := fixture.Must(e.Evaluate(t.Context(), engine.Request{Params: r.Params, Tree: r.Tree, Stems: engine.Unstacked}))(t)
	fixture.Near(t, "the log-likelihood", r.LogLikelihood, exact.LogLikelihood, 1e-6)
	fixture.Near(t, "the mean rate", e.MeanRate(r.Params), 1, 1e-9)
	want := data.Tree.Length() * e.MeanRate(flatParams())
	fixture.Near(t, "the tree's length", r.Tree.Length(), want, 0.15*want)
}

func TestOrderThreadsAndCopiesChangeNothing(t *testing.T) {
	data := simulated.Family(t, flatParams(), hairpins, 9, 0.3, 2)
	a, settings := load.AlignmentOf(data), Settings{Seed: 5, Threads: 1, Replicates: 70}
	want := searched(t, a, data.Structure, settings)
	settings.Threads = 3
	if got := searched(t, a, data.Structure, settings); !reflect.DeepEqual(got.Tree, want.Tree) {
		t.Error("three threads give another tree")
	}
	slices.Reverse(a.Sequences)
	a.Sequences = append(a.Sequences, msa.Sequence{Name: "n1", Bases: a.Sequences[2].Bases})
	got := searched(t, a, data.Structure, settings)
	twin := got.Tree.Nodes[got.Tree.Find("n1")]
	if parent := got.Tree.Nodes[twin.Parent]; !twin.IsTip() || twin.Length != 0 || parent.Note != "" || len(parent.Children) != 2 {
		t.Errorf("the copy is not beside its twin in %s", got.Tree.Newick())
	}
	pruned := got.Tree.Prune(func(tip int) bool { return got.Tree.Nodes[tip].Name != "n1" })
	if !maps.Equal(supportsOf(pruned), supportsOf(want.Tree)) || got.LogLikelihood != want.LogLikelihood || got.Distinct != 9 {
		t.Errorf("in reverse and with a copy, the tree is %s", got.Tree.Newick())
	}
}

// So many tips give each thread regrafts to scout, each shake a team, and the replicates rounds that grow.
func TestManyThreadsGiveTheSameReplicates(t *testing.T) {
	data := simulated.Family(t, flatParams(), hairpins, 30, 0.2, 2)
	on := func(threads int) *Result {
		return searched(t, load.AlignmentOf(data), data.Structure, Settings{Threads: threads, Replicates: 60})
	}
	want, got := on(1), on(13)
	if !reflect.DeepEqual(got.replicates, want.replicates) || !reflect.DeepEqual(got.Likeliest, want.Likeliest) {
		t.Errorf("13 threads give %s, and one %s", got.Likeliest.Tree.Newick(), want.Likeliest.Tree.Newick())
	}
}

// Of four tips there are three trees, so a draw around the inner edge has a distribution that can be worked out.
func TestInterchangesAreDrawnByTheirTemperedPosterior(t *testing.T) {
	const draws = 3000
	data := evolve(t, "((a:.3,b:.3):.02,c:.3,d:.3);", 3)
	s := fixture.Must(prepare(load.AlignmentOf(data), data.Structure, Settings{Replicates: 1}))(t)
	if err := s.run(t.Context()); err != nil {
		t.Fatal(err)
	}
	keyOf := func(edges []partials.Edge) unrooted.Split { return splitsOf(s.treeOf(edges, nil))[0] }
	weights, total := map[unrooted.Split]float64{}, 0.0
	for _, edges := range everyTree(4) {
		weights[keyOf(edges)] = math.Exp((exactScore(s, edges) - s.Score) / temperature)
		total += weights[keyOf(edges)]
	}
	shares, rng, c := map[unrooted.Split]float64{}, rand.New(rand.NewPCG(1, 1)), &s.climbers[0]
	for range draws {
		s.take(c, s.onGrid, s.patterns, s.Best)
		c.wander(t.Context(), rng)
		shares[keyOf(c.Edges)] += 1.0 / draws
	}
	for key, weight := range weights {
		fixture.Near(t, "a tree's share", shares[key], weight/total, 0.03)
	}
	if shares[keyOf(s.Best)] > 0.85 {
		t.Errorf("the shares %v leave too little in doubt", shares)
	}
}

func TestFragmentsJoinTheirRelatives(t *testing.T) {
	data := evolve(t, "(((a:.02,left:.02):.1,b:.1):.1,(c:.1,d:.1):.1,((e:.02,right:.02):.1,f:.1):.1);", 12)
	a := load.AlignmentOf(data)
	third := a.Columns() / 3
	copy(a.Sequences[1].Bases[third:], strings.Repeat("-", a.Columns()))
	copy(a.Sequences[6].Bases, strings.Repeat("-", 2*third))
	r := searched(t, a, data.Structure, Settings{Replicates: 40})
	if !slices.Equal(splitsOf(r.Tree), splitsOf(data.Tree)) || !slices.Equal(r.Fragments, []string{"left", "right"}) {
		t.Errorf("the tree is %s, with the fragments %v", r.Tree.Newick(), r.Fragments)
	}
}

func TestAnEmptyRowSpoilsNoSupportAndGetsNone(t *testing.T) {
	data := evolve(t, "(((a:.1,b:.1):.2,(c:.1,d:.1):.2):.2,(e:.1,f:.1):.2,(g:.1,h:.1):.2);", 16)
	a := load.AlignmentOf(data)
	a.Sequences = append(a.Sequences, msa.Sequence{Name: "empty", Bases: []byte(strings.Repeat("N", a.Columns()))})
	var supports []int
	r := searched(t, a, data.Structure, Settings{})
	for _, note := range supportsOf(r.Tree) {
		supports = append(supports, fixture.Must(strconv.Atoi(note))(t))
	}
	rest := r.Tree.Prune(func(tip int) bool { return r.Tree.Nodes[tip].Name != "empty" })
	if slices.Sort(supports); supports[0] > 70 || supports[1] < 99 || !slices.Equal(splitsOf(rest), splitsOf(data.Tree)) {
		t.Errorf("the tree is %s, with the supports %v", r.Tree.Newick(), supports)
	}
}

func TestFamiliesWithOnlyOneTree(t *testing.T) {
	for _, c := range []struct{ structure, rows string }{
		{"(..)", "GAAC GAAC GAAC"}, {"(..)", "GAAC GAAC AAAU"}, {"....", "GAAC GCAC AAAU"}, {"(())", "GAUC GCGC"}, {"(..)", "GAAC ----"},
	} {
		a := &msa.Alignment{}
		for i, row := range strings.Fields(c.rows) {
			a.Sequences = append(a.Sequences, msa.Sequence{Name: fmt.Sprint("t", i), Bases: []byte(row)})
		}
		r := searched(t, a, fixture.Must(rnamodel.ParseStructure(c.structure))(t), Settings{})
		if r.Tree.Validate() != nil || len(r.Tree.Tips()) != len(a.Sequences) || r.Replicates() != 0 || !(r.LogLikelihood < 0 && r.LogLikelihood > -30) {
			t.Errorf("%s gives %s, with a log-likelihood of %v", c.rows, r.Tree.Newick(), r.LogLikelihood)
		}
	}
}

// keeper is a checkpoint that stops a search once it has saved some states.
type keeper struct {
	state []byte
	left  int
	stop  func()
}

func (k *keeper) Load(string) []byte { return k.state }
func (k *keeper) Due(string) bool    { return true }
func (k *keeper) Save(_ string, state []byte) error {
	if k.state, k.left = state, k.left-1; k.left == 0 {
		k.stop()
	}
	return nil
}

func TestAStoppedSearchGoesOnToTheSameResult(t *testing.T) {
	data := simulated.Family(t, flatParams(), hairpins, 7, 0.3, 2)
	var progress []float64
	settings := Settings{Progress: func(done float64) { progress = append(progress, done) }}
	want := searched(t, load.AlignmentOf(data), data.Structure, settings)
	if !slices.IsSorted(progress) || progress[0] <= 0 || math.Abs(progress[len(progress)-1]-1) > 1e-9 {
		t.Errorf("the progress is %v", progress)
	}
	k, stops := &keeper{}, 0
	for settings = (Settings{Checkpoint: k}); ; stops++ {
		ctx, stop := context.WithCancel(t.Context())
		k.left, k.stop = 1, stop
		got, err := Search(ctx, load.AlignmentOf(data), data.Structure, settings)
		if stop(); errors.Is(err, context.Canceled) {
			continue
		}
		if err != nil || stops < 3 || !reflect.DeepEqual(got.Estimate, want.Estimate) {
			t.Errorf("after %d stops the search ends with another tree, or with %v", stops, err)
		}
		return
	}
}

func TestTheBestSupportedTreeNeedBeNoReplicate(t *testing.T) {
	data := evolve(t, "(a:1,b:1,c:1,d:1,e:1,f:1);", 1)
	f := fixture.Must(newFamily(load.AlignmentOf(data), data.Structure, Settings{}, false))(t)
	var replicates [][]partials.Edge
	// Each has two of the three splits ab, cd and ef.
	for _, newick := range []string{"(((a,b),e),(c,d),f);", "(((a,b),c),(e,f),d);", "(((c,d),a),(e,f),b);"} {
		replicates = append(replicates, fixture.Must(f.edgesOf(fixture.Must(tree.Parse(newick))(t)))(t))
	}
	none := make([]bool, 6)
	edges := fixture.Must(countSplits(replicates, none).bestSupported(t.Context(), 1, replicates[:1], nil))(t)
	got, want := f.treeOf(edges, newTally(replicates, none).sharesOf(edges)), fixture.Must(tree.Parse("((a,b)87,(c,d)87,(e,f)87);"))(t)
	if !maps.Equal(supportsOf(got), supportsOf(want)) {
		t.Errorf("the tree is %s, with the supports %v", got.Newick(), supportsOf(got))
	}
	for _, node := range unrooted.Splits(got) {
		fixture.Near(t, "a split's plain share", got.Nodes[node].Share, 2.0/3, 1e-12)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	data := evolve(t, "(a:1,b:1,c:1);", 1)
	a, other := load.AlignmentOf(data), fixture.Must(tree.Parse("(a,b,x);"))(t)
	for want, try := range map[string]func() error{
		"two sequences": func() error { _, err := Search(t.Context(), nil, nil, Settings{}); return err },
		"columns":       func() error { _, err := Search(t.Context(), a, data.Structure[:3], Settings{}); return err },
		"negative":      func() error { _, err := Search(t.Context(), a, data.Structure, Settings{Replicates: -1}); return err },
		"does not fit":  func() error { _, err := Search(t.Context(), a, data.Structure, Settings{Start: other}); return err },
		"two trees":     func() error { _, err := Compare(t.Context(), a, data.Structure, nil, Settings{}); return err },
		"tree 2": func() error {
			_, err := Compare(t.Context(), a, data.Structure, []*tree.Tree{data.Tree, other}, Settings{})
			return err
		},
	} {
		if err := try(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error %v does not say %q", err, want)
		}
	}
}
