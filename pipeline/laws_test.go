package pipeline_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/load"
	"rnamf/internal/model/census"
	"rnamf/msa"
	"rnamf/pipeline"
	"rnamf/rnamodel"
)

// These laws hold when a job is given nothing but an alignment.

const lawTips = 7

// untidy is a family with a deletion in some rows, and what the whole job makes of it.
type untidy struct {
	*testing.T
	rows  []string
	clean *pipeline.Result
	rng   *rand.Rand
}

func (u untidy) runInOrder(goal pipeline.Goal, rows []string, order []int) *pipeline.Result {
	a := &msa.Alignment{}
	for _, r := range order {
		a.Sequences = append(a.Sequences, msa.Sequence{Name: fmt.Sprint("t", r), Bases: []byte(rows[r])})
	}
	return run(u.T, pipeline.Input{Alignment: a}, pipeline.Settings{Goal: goal, Midpoint: true, Replicates: 24})
}

func (u untidy) run(goal pipeline.Goal, rows []string) *pipeline.Result {
	return u.runInOrder(goal, rows, slices.Sorted(slices.Values(u.rng.Perm(len(rows)))))
}

func (u untidy) with(change func(r int, row string) string) (rows []string) {
	for r, row := range u.rows {
		rows = append(rows, change(r, row))
	}
	return rows
}

// pathsOf returns the distances between the family's own tips.
func pathsOf(r *pipeline.Result) (paths []float64) {
	for a := range lawTips {
		for b := range a {
			length := 0.0
			for i, j := r.Tree.Find(fmt.Sprint("t", a)), r.Tree.Find(fmt.Sprint("t", b)); i != j; {
				i, j = min(i, j), max(i, j)
				length += r.Tree.Nodes[j].Length
				j = r.Tree.Nodes[j].Parent
			}
			paths = append(paths, length)
		}
	}
	return paths
}

func (u untidy) samePaths(got, want *pipeline.Result, share float64) {
	u.Helper()
	gotPaths := pathsOf(got)
	for k, path := range pathsOf(want) {
		if math.Abs(gotPaths[k]-path) > share*path {
			u.Fatalf("a path between tips is %g, want %g", gotPaths[k], path)
		}
	}
}

func (u untidy) sameStructure(got string) {
	u.Helper()
	if want := u.clean.Structure.WUSS(); got != want {
		u.Errorf("the structure is\n%s, want\n%s", got, want)
	}
}

func (u untidy) warns(r *pipeline.Result, words string) {
	u.Helper()
	if !strings.Contains(fmt.Sprint(r.Warnings), words) || strings.Contains(fmt.Sprint(u.clean.Warnings), words) {
		u.Errorf("only the changed family should say %q, but they say\n%q and\n%q", words, r.Warnings, u.clean.Warnings)
	}
}

// withCopies adds rows as other laboratories might have read the first: a little shorter, and with one N.
func (u untidy) withCopies(count int) []string {
	rows := slices.Clone(u.rows)
	for range count {
		row := []byte(u.rows[0])
		row[10+u.rng.IntN(30)] = 'N'
		copy(row, strings.Repeat("-", u.rng.IntN(6)))
		copy(row[len(row)-u.rng.IntN(6):], "-----")
		rows = append(rows, string(row))
	}
	return rows
}

var laws = map[string]func(untidy){
	"the order of the rows means nothing": func(u untidy) {
		odd := u.runInOrder(pipeline.Fit, u.rows, u.rng.Perm(lawTips))
		u.sameStructure(odd.Structure.WUSS())
		u.samePaths(odd, u.clean, 0.01)
	},
	"nor do empty columns": func(u untidy) {
		at := u.rng.IntN(len(u.rows[0]))
		odd := u.run(pipeline.Fit, u.with(func(_ int, row string) string { return row[:at] + strings.Repeat("-", 200) + row[at:] }))
		u.sameStructure(odd.Structure.WUSS()[:at] + odd.Structure.WUSS()[at+200:])
		u.samePaths(odd, u.clean, 0.01)
	},
	"trimmed copies say nothing new": func(u untidy) {
		odd := u.run(pipeline.Fit, u.withCopies(40))
		u.sameStructure(odd.Structure.WUSS())
		u.samePaths(odd, u.clean, 0.01)
		if extra := odd.Tree.Length() - u.clean.Tree.Length(); extra < 0.02 || extra > 0.04 { // 2 changes on 66 bases
			u.Errorf("the copies add %g to the tree's length", extra)
		}
	},
	"many short reads take nothing from the rest": func(u untidy) {
		const cut = 24
		rows := slices.Clone(u.rows)
		for range 3 * lawTips {
			read := []byte(u.rows[u.rng.IntN(lawTips)][:cut])
			read[u.rng.IntN(cut)] = rnamodel.Bases[u.rng.IntN(4)]
			rows = append(rows, string(read)+strings.Repeat("-", len(u.rows[0])-cut))
		}
		odd := u.run(pipeline.Fit, rows)
		for _, a := range odd.Ancestors() {
			if strings.Count(a.Likeliest, "-") > len(deletion) {
				u.Fatalf("%s is cut to %s", a.Node, a.Likeliest)
			}
		}
		for _, pair := range u.clean.Fold.Chosen() {
			if pair.Five >= cut && pair.Probability > 0.7 && odd.Structure[pair.Five] != pair.Three {
				u.Errorf("the pair %v is lost", pair)
			}
		}
		u.warns(odd, "fragments")
	},
	"a flank enters neither the structure nor the ancestors": func(u untidy) {
		const flank = "GGGGCCGCGAAAGCGGCCCCAU" // which would fold
		none := strings.Repeat("-", len(flank))
		odd := u.run(pipeline.Fit, u.with(func(r int, row string) string {
			if r == 3 {
				return flank + row
			}
			return none + row
		}))
		u.sameStructure(strings.TrimPrefix(odd.Structure.WUSS(), strings.Repeat(".", len(flank))))
		has := slices.DeleteFunc(odd.Ancestors(), func(a pipeline.Ancestor) bool { return strings.HasPrefix(a.Likeliest, none) })
		if len(has) > 0 {
			u.Errorf("these have the flank: %v", has)
		}
		u.warns(odd, `columns 1–22. That counts as a flank`)
	},
	"tree and fit give one tree": func(u untidy) {
		crowded := u.withCopies(20)
		fitted, searched := u.run(pipeline.Fit, crowded), u.run(pipeline.Tree, crowded)
		if fitted.Tree.Newick() != searched.Tree.Newick() || fitted.Params.Stem.S != searched.Params.Stem.S {
			u.Errorf("the trees are\n%s and\n%s", fitted.Tree.Newick(), searched.Tree.Newick())
		}
	},
}

const deletion = "---"

func TestLawsFromAnAlignmentAlone(t *testing.T) {
	families := uint64(3)
	if testing.Short() {
		families = 1
	}
	for seed := range families {
		u := untidy{T: t, rng: rand.New(rand.NewPCG(seed, 0))}
		for r, row := range census.RowsOf(load.AlignmentOf(evolved(t, lawTips, seed))) {
			if r >= 4 {
				copy(row[45:], deletion)
			}
			u.rows = append(u.rows, string(row))
		}
		u.clean = u.run(pipeline.Fit, u.rows)
		if pairs := len(u.clean.Structure.Pairs()); pairs < 12 {
			t.Fatalf("only %d pairs are found, so the laws would try little", pairs)
		}
		for name, law := range laws {
			t.Run(fmt.Sprint(name, ", family ", seed), func(t *testing.T) {
				law(untidy{t, u.rows, u.clean, rand.New(rand.NewPCG(seed, 1))})
			})
		}
	}
}

func TestALargerTreeLeavesOutStackingAndKeepsItsLengths(t *testing.T) {
	data := simulated.Family(t, fixture.RichParams(), strings.Repeat("((((((....))))))....", 30), lawTips, 0.1, 1)
	a := load.AlignmentOf(data)
	for r := range a.Sequences {
		a.Sequences[r].Name = fmt.Sprint("t", r)
	}
	reach := func(goal pipeline.Goal) *pipeline.Result {
		return run(t, pipeline.Input{Alignment: a, Structure: data.Structure}, pipeline.Settings{Goal: goal, Replicates: 8})
	}
	fitted, searched := reach(pipeline.Fit), reach(pipeline.Tree)
	if fitted.Params.Stem.S == 0 || searched.Params.Stem.S != 0 {
		t.Errorf("s is %v after a fit, and %v after a search", fitted.Params.Stem.S, searched.Params.Stem.S)
	}
	untidy{T: t}.samePaths(searched, fitted, 0.05)
}
