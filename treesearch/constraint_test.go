package treesearch

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/engine"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/load"
	"rnamf/internal/solver/partials"
	"rnamf/internal/unrooted"
	"rnamf/tree"
)

// randomConstraint owes nothing to the data. It lacks some tips, and some of its branches are collapsed.
func randomConstraint(tips int, rng *rand.Rand) *tree.Tree {
	full, order := tree.Random(tips, 1, rng), rng.Perm(tips)
	names := map[int]string{}
	for rank, tip := range full.Tips() {
		names[tip] = full.Nodes[full.Tips()[order[rank]]].Name
	}
	kept, collapsed := 3+rng.IntN(tips-2), rng.Float64()
	loose, placeOf := &tree.Tree{}, map[int]int{-1: -1}
	for i, n := range full.Nodes {
		switch {
		case n.IsTip():
			loose.Add(placeOf[n.Parent], tree.Node{Name: names[i]})
		case i > 0 && rng.Float64() < collapsed/2:
			placeOf[i] = placeOf[n.Parent]
		default:
			placeOf[i] = loose.Add(placeOf[n.Parent], tree.Node{Name: n.Name})
		}
	}
	return loose.Prune(func(tip int) bool { return order[slices.Index(loose.Tips(), tip)] < kept })
}

func onTipsOf(t, other *tree.Tree) *tree.Tree {
	return t.Prune(func(tip int) bool { return other.Find(t.Nodes[tip].Name) >= 0 })
}

// obeys shares nothing with the search's own test.
func obeys(t, constraint *tree.Tree) bool {
	has := splitsOf(onTipsOf(t, constraint))
	return !slices.ContainsFunc(splitsOf(constraint), func(s unrooted.Split) bool { return !slices.Contains(has, s) })
}

func TestNoTreeBreaksItsConstraint(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for seed := range uint64(40) {
		tips := 5 + rng.IntN(10)
		data := simulated.Family(t, flatParams(), hairpins, tips, 0.02+0.2*rng.Float64(), seed)
		a, constraint := load.AlignmentOf(data), randomConstraint(tips, rng)
		for range rng.IntN(4) {
			a.Sequences[rng.IntN(tips)].Bases = a.Sequences[rng.IntN(tips)].Bases
		}
		settings := Settings{Constraint: constraint, Replicates: 12, Seed: seed}
		if seed%4 == 0 {
			settings.Start = data.Tree
		}
		r := searched(t, a, data.Structure, settings)
		trees := []*tree.Tree{r.Tree, r.Likeliest.Tree}
		for k := range r.Replicates() {
			trees = append(trees, r.Replicate(k))
		}
		for _, built := range trees {
			if !obeys(built, constraint) || len(built.Tips()) != tips || Obeys(built, constraint, a) != nil {
				t.Fatalf("seed %d: %s breaks %s", seed, built.Newick(), constraint.Newick())
			}
		}
		if (Obeys(data.Tree, constraint, a) == nil) != obeys(data.Tree, constraint) {
			t.Errorf("seed %d: Obeys is wrong about %s and %s", seed, data.Tree.Newick(), constraint.Newick())
		}
		checkMarks(t, r.Tree, constraint, r.Distinct < tips)
		if given := len(constraint.Tips()); r.Distinct == tips && (r.Placements != nil) != (given < tips && 2*given >= tips) {
			t.Errorf("seed %d: %d rows are placed on %d of %d", seed, len(r.Placements), given, tips)
		}
		for _, placed := range r.Placements {
			total, inTree := 0.0, 0
			for _, p := range placed.Places {
				total += p.Weight
				if p.IsInTree {
					inTree++
				}
				if p.IsPolytomy && len(constraint.Nodes[p.Node].Children) < 3 {
					t.Errorf("seed %d: node %d of %s is no polytomy", seed, p.Node, constraint.Newick())
				}
			}
			if math.Abs(total-1) > 0.02 || inTree != 1 || constraint.Find(placed.Sequence) >= 0 {
				t.Errorf("seed %d: a placement is %+v", seed, placed)
			}
		}
	}
}

// checkMarks wants just the constraint's splits marked. One that only keeps copies together asks nothing, and needs no mark.
func checkMarks(t *testing.T, built, constraint *tree.Tree, hasCopies bool) {
	t.Helper()
	for node, n := range built.Nodes {
		if n.IsTip() || n.Note == "" {
			continue
		}
		two := &tree.Tree{} // with this split alone
		two.Add(-1, tree.Node{})
		two.Add(0, tree.Node{})
		var outside []tree.Node
		for _, tip := range built.Tips() {
			above := tip
			for above > node {
				above = built.Nodes[above].Parent
			}
			if above == node {
				two.Add(1, built.Nodes[tip])
			} else {
				outside = append(outside, built.Nodes[tip])
			}
		}
		for _, tip := range outside {
			two.Add(0, tip)
		}
		split := splitsOf(onTipsOf(two, constraint))
		isForced := len(split) == 1 && slices.Contains(splitsOf(constraint), split[0])
		if n.IsForced() && (!isForced || n.HasShare) || isForced && !n.IsForced() && !hasCopies {
			t.Errorf("node %d of %s has the label %s under %s", node, built.Newick(), n.Note, constraint.Newick())
		}
	}
}

func TestTheSearchFindsTheBestTreeThatObeysAndItsCost(t *testing.T) {
	const taxa = 6
	rng, costly := rand.New(rand.NewPCG(2, 2)), 0
	for seed := range uint64(6) {
		data := simulated.Family(t, flatParams(), strings.Repeat(hairpins, 2), taxa, 0.3, seed)
		settings := Settings{Constraint: randomConstraint(taxa, rng), Replicates: 8}
		s := fixture.Must(prepare(load.AlignmentOf(data), data.Structure, settings))(t)
		if err := s.run(t.Context()); err != nil {
			t.Fatal(err)
		}
		var tops [2]struct{ score, logLikelihood float64 } // of the trees that obey, and of all
		for _, edges := range everyTree(taxa) {
			var c climber
			c.start(s.model, s.patterns, s.Prior, edges)
			score := c.polish()
			c.start(s.model, s.patterns, partials.Prior{}, c.Edges)
			for k := range tops {
				if (k == 1 || obeys(s.treeOf(edges, nil), settings.Constraint)) && (tops[k].score == 0 || score > tops[k].score) {
					tops[k].score = score
					tops[k].logLikelihood = c.polish()
				}
			}
		}
		cost := fixture.Must(s.result(t.Context()))(t).Cost
		fixture.Near(t, "the best score", exactScore(s, s.Best), tops[0].score, 2*leastGain)
		fixture.Near(t, "the cost", cost.LogLikelihood, max(0, tops[1].logLikelihood-tops[0].logLikelihood), 0.1)
		if cost.LogLikelihood > 1 && !obeys(cost.Unconstrained, settings.Constraint) {
			costly++
		}
	}
	if costly < 2 {
		t.Errorf("only %d constraints cost anything", costly)
	}
}

func TestNewTipsArePlacedEachWithoutTheOthers(t *testing.T) {
	data := evolve(t, "(((a:.1,(x:.02,y:.02):.1):.1,b:.1):.1,((c:.1,d:.1):.1,z:.1):.1,(e:.1,f:.1):.1);", 8)
	old, a := fixture.Must(tree.Parse("((a,b)ab,(c,d)cd,(e,f)ef);"))(t), load.AlignmentOf(data)
	unread := a.Sequences[0]
	unread.Name = "unread"
	unread.Bases = slices.Repeat([]byte{'N'}, len(data.Structure))
	twin := a.Sequences[3]
	twin.Name = "twin"
	a.Sequences = append(a.Sequences, unread, twin)
	r := searched(t, a, data.Structure, Settings{Constraint: old, Replicates: 8, Threads: 1})
	var got []string
	for _, placed := range r.Placements {
		best := placed.Places[0]
		if best.Weight > 0.9 && best.IsInTree {
			got = append(got, placed.Sequence+" "+old.Nodes[best.Node].Name)
		}
		if placed.Sequence == "unread" && (len(placed.Places) != len(old.Nodes)-1 || best.Weight > 0.3) {
			t.Errorf("a row that says nothing has the places %+v", placed.Places)
		}
	}
	if !slices.Equal(got, []string{"x a", "y a", "z cd", "twin b"}) {
		t.Errorf("the sure places are %q", got)
	}
	again := searched(t, a, data.Structure, Settings{Constraint: old, Replicates: 8, Threads: 3})
	if !reflect.DeepEqual(r.Placements, again.Placements) || r.Tree.Newick() != again.Tree.Newick() {
		t.Error("the threads change the result")
	}
}

func TestALargeTreeOnlyPlaces(t *testing.T) {
	data := simulated.Family(t, flatParams(), strings.Repeat(hairpins, 4), mostShaken+20, 0.1, 1)
	old := data.Tree.Prune(func(tip int) bool { return !strings.HasSuffix(data.Tree.Nodes[tip].Name, "07") })
	r := searched(t, load.AlignmentOf(data), data.Structure, Settings{Constraint: old, Replicates: 8})
	if !r.MostlyPlaced || len(r.Placements) != 2 || !slices.Equal(splitsOf(r.Tree), splitsOf(data.Tree)) {
		t.Errorf("the tree is not the true one, with the placements %+v", r.Placements)
	}
	truth := engine.New(data, 0, 1).MeanRate(flatParams()) * data.Tree.Length()
	fixture.Near(t, "the length over the true one", r.Tree.Length()/truth, 1, 0.25)
}

func TestPartsHaveTheirOwnRatesInASearch(t *testing.T) {
	genes := []simulated.Gene{
		{Name: "slow", Structure: strings.Repeat(hairpins, 30), Rate: 0.2, Params: flatParams()},
		{Name: "fast", Structure: strings.Repeat(hairpins, 10), Rate: 2, Params: flatParams()},
		{Name: "open", Structure: strings.Repeat(".", 500), Rate: 1, Params: flatParams()},
	}
	data, _ := simulated.Genes(t, 16, 0.1, 3, genes...)
	data.Parts[0].Model, data.Parts[1].Model = "rna", "rna"
	a := load.AlignmentOf(data)
	r := searched(t, a, data.Structure, Settings{Parts: data.Parts, Replicates: 16})
	fixture.Near(t, "the ratio of the rates", r.Params.Parts[1].Rate/r.Params.Parts[0].Rate, 10, 1)
	request := engine.Request{Params: r.Params, Stems: engine.Unstacked, Tree: r.Tree}
	found := load.OnTree(data, r.Tree)
	e := engine.New(found, 0, 1)
	fixture.Near(t, "the log-likelihood", r.LogLikelihood, fixture.Must(e.Evaluate(t.Context(), request))(t).LogLikelihood, 1e-6)
	fixture.Near(t, "the mean rate", e.MeanRate(r.Params), 1, 1e-9)
	wrong := fixture.Must(tree.Parse(strings.NewReplacer("t1:", "t16:", "t16:", "t1:").Replace(data.Tree.Newick())))(t)
	c := fixture.Must(Compare(t.Context(), a, data.Structure, []*tree.Tree{r.Tree, wrong}, Settings{Parts: data.Parts}))(t)
	if ahead := c.Rivals[0].LogLikelihood - r.LogLikelihood; math.Abs(ahead) > 3 || c.Rivals[1].AU > 0.01 {
		t.Errorf("the comparison is %+v, where the search has %v", c.Rivals, r.LogLikelihood)
	}
}

func TestTheWeightsOfPlacesAreAboutHowOftenTheyAreRight(t *testing.T) {
	if testing.Short() {
		t.Skip("this takes seconds")
	}
	const families = 100
	var stated, right float64
	for seed := range uint64(families) {
		data := simulated.Family(t, flatParams(), hairpins, 9, 0.15, seed)
		added := data.Tree.Tips()[seed%9]
		old := data.Tree.Prune(func(tip int) bool { return tip != added })
		r := searched(t, load.AlignmentOf(data), data.Structure, Settings{Constraint: old, Replicates: 1})
		best := r.Placements[0].Places[0]
		stated += best.Weight / families
		if slices.Equal(splitsOf(grafted(old, best.Node, data.Tree.Nodes[added].Name)), splitsOf(data.Tree)) {
			right += 1.0 / families
		}
	}
	fixture.Near(t, "the mean of the best weights", stated, right, 0.08)
	if stated > 0.9 {
		t.Errorf("with a mean weight of %v, too few are in doubt to tell", stated)
	}
}

// grafted returns a tree with a tip added on the branch of a node.
func grafted(t *tree.Tree, branch int, name string) *tree.Tree {
	grown, placeOf := &tree.Tree{}, map[int]int{-1: -1}
	for i, n := range t.Nodes {
		parent := placeOf[n.Parent]
		if i == branch {
			parent = grown.Add(parent, tree.Node{})
			grown.Add(parent, tree.Node{Name: name})
		}
		placeOf[i] = grown.Add(parent, n)
	}
	return grown
}
