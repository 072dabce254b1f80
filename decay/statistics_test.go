package decay

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"rnamf/internal/fixture"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func TestTheTailIsNegativeBinomial(t *testing.T) {
	// A mean of 2 with a variance of 2 + 4/3 is the failures before 3 successes of chance 0.6.
	below := 0.0
	for failures := range 6 {
		below += float64(combin.Binomial(failures+2, 2)) * (0.6 * 0.6 * 0.6) * math.Pow(0.4, float64(failures))
	}
	fixture.Near(t, "P(N ≥ 6)", moments{seen: 6, mean: 2, spread: 4. / 3}.tail(), 1-below, 1e-12)
	fixture.Near(t, "the tail of a count near the mean", moments{seen: 2.3, mean: 2, spread: 1}.tail(), 1, 0)
}

// Under even rates with no costs, 5 of the 6 single changes break a GC pair and 4 a GU pair, each at the rate 1/3.
func TestExpectedBreaksFollowTheRestOfTheTree(t *testing.T) {
	params := rnamodel.DefaultParams()
	params.Stem.S, params.Stem.PairCost.Mismatch, params.Stem.Exchange = 0, 0, rnamodel.HKY(1)
	const rate = (4*5 + 2*4) / 3. / 6
	d := fixture.OnTips(t, "((a:0.1,b:0.2)ab:0.3,c:0.1,(d:0.2,e:0.4):0.1);", "()", "AA", "AC", "GC", "GC", "GU")
	r := fixture.Must(rna.Infer(t.Context(), d, params, rna.Settings{}))(t)
	intact := func(node int) (sum float64) {
		for x, p := range r.Pair(node, 0) {
			if rnamodel.PairState(x).Kind() != rnamodel.Mismatch {
				sum += float64(p)
			}
		}
		return sum
	}
	over := func(branches ...int) (seen, usual float64) {
		for _, b := range branches {
			n := d.Tree.Nodes[b]
			seen += float64(r.PairKinds(b, 0)[rna.Breaking])
			usual += rate * n.Length * (intact(b) + intact(n.Parent)) / 2
		}
		return seen, usual
	}
	result := Find(r)
	for scope, parts := range map[Scope][2][]int{Branch: {{1}, {2, 3, 4, 5, 6, 7}}, Clade: {{1, 2, 3}, {4, 5, 6, 7}}} {
		seen, usual := over(parts[0]...)
		restSeen, restUsual := over(parts[1]...)
		mean := usual * (mostShape + restSeen) / (mostShape + restUsual)
		got, want := result.At(0, 1, scope), moments{seen, mean, mean * mean / (mostShape + restSeen)}
		fixture.Near(t, "the breaks", float64(got.Breaking), seen, 1e-5)
		fixture.Near(t, "the expected breaks", float64(got.Expected), mean, 1e-5)
		fixture.Near(t, "the E-value", float64(got.E), 9*want.tail(), 1e-4) // of 7 branches and 2 clades
	}
}

func TestOnlyTheSurestOfALineageIsFlagged(t *testing.T) {
	shape := fixture.OnTips(t, "((a,b)ab,c,d);", ".", "A").Tree
	r := newResult(shape, 1)
	*r.test(0, 1, Clade) = Test{Expected: 1, E: 1e-5}
	*r.test(0, 2, Branch) = Test{Expected: 1, E: 1e-4}
	*r.test(0, 4, Branch) = Test{Expected: 1, E: 0.004}
	*r.test(0, 5, Branch) = Test{Expected: 1, E: 0.006}
	r.flag(10)
	var branches []int
	for _, f := range r.Flags {
		branches = append(branches, f.Branch)
	}
	if !slices.Equal(branches, []int{1, 4}) {
		t.Errorf("the flags are %+v", r.Flags)
	}
}

func TestBreakersMakeMostOfTheExcess(t *testing.T) {
	whole := fixture.Must(tree.Parse("(((a,b),(c,d)),e);"))(t)
	breakersOf := func(scope Scope, branch int, breaking ...float32) []int {
		r, f := newResult(whole, 1), Flag{Branch: branch, Scope: scope}
		for b := 1; b < len(breaking); b++ {
			count := breaking[b]
			if *r.test(0, b, Branch) = (Test{Breaking: count, Expected: 0.1}); b == branch || scope == Clade && b > 1 && b < 8 {
				f.Breaking += count
				f.Expected += 0.1
			}
		}
		return r.Breakers(f)
	}
	if got := breakersOf(Clade, 1, 0, 0, 0.3, 1, 3, 0, 0.7, 0.5, 9); !slices.Equal(got, []int{4, 3, 6}) {
		t.Errorf("large excesses give %v", got)
	}
	if got := breakersOf(Clade, 1, 0, 0.1, 0.3, 0.5, 0.4, 0.2, 0.35, 0.1, 9); !slices.Equal(got, []int{3, 4}) {
		t.Errorf("small excesses give %v", got)
	}
	if got := breakersOf(Branch, 2, 0, 0, 2, 3, 3); !slices.Equal(got, []int{2}) {
		t.Errorf("one branch gives %v", got)
	}
}
