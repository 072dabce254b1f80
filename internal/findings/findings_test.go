package findings_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"rnamf/fold"
	"rnamf/internal/findings"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/model/census"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func consensusOf(t *testing.T, rows, structure string) findings.Consensus {
	return findings.NewConsensus(census.Of(bytes.Fields([]byte(rows))), fixture.Must(rnamodel.ParseStructure(structure))(t))
}

func TestConsensusKeepsPairsAndCountsNeitherCopiesNorWhatWasNotRead(t *testing.T) {
	c := consensusOf(t, "GA--C GA--U CAN-G CU--G G-A-A ---A- --NN- GA--C GN--C", "(...)")
	if c.Letters != "CA--G" || !slices.Equal(c.Shares[:8], []byte{0, 40, 60, 0, 60, 0, 0, 20}) || slices.Max(c.IsEmpty) != 0 {
		t.Errorf("the consensus is %v", c)
	}
	if !slices.Equal(c.Filled[:2], []byte{100, 80}) {
		t.Errorf("the columns are filled in %v", c.Filled)
	}
	if c := consensusOf(t, "A-RA A-RA", "...."); c.Letters != "A-NA" || c.IsEmpty[1] != 1 {
		t.Errorf("the consensus is %v", c)
	}
}

func predictionOf(t *testing.T, structure string, probabilities ...float64) *findings.Prediction {
	result := &fold.Result{Structure: fixture.Must(rnamodel.ParseStructure(structure))(t)}
	for k, pair := range result.Structure.Pairs() {
		result.Pairs = append(result.Pairs, fold.Pair{Pair: pair, Probability: probabilities[k]})
	}
	return findings.NewPrediction(result, nil)
}

func TestAPairThatChangesItsPartnerIsDroppedAndAdded(t *testing.T) {
	f := findings.Fold{Prediction: predictionOf(t, "((....)).", 0.6, 0.9), Given: fixture.Must(rnamodel.ParseStructure("((....).)"))(t)}
	got := fmt.Sprint(f.With(findings.Kept), f.With(findings.Dropped), f.With(findings.Added))
	if got != "[{{1 6} kept}] [{{0 8} dropped}] [{{0 7} added}]" || f.ProbabilityOf(0, 8) != 0 || f.ProbabilityOf(0, 7) != 0.6 {
		t.Errorf("the fates are %s", got)
	}
}

func TestAPredictionCountsItsSurePairsAndPseudoknots(t *testing.T) {
	if got := predictionOf(t, "((.[.)).]", 0.9, 0.89, 0.95).Summary(); got.Pairs != 3 || got.Sure != 2 || got.InPseudoknots != 1 {
		t.Errorf("the summary is %+v", got)
	}
}

func TestSplitsAreCountedByTheirSupport(t *testing.T) {
	labelled := fixture.Must(tree.Parse("(((a,b)95,c)94,((d,e)70,f)69,(g,h));"))(t)
	got := findings.CountSplits(labelled)
	if got != (findings.SplitCounts{All: 4, Sure: 1, Doubtful: 1}) {
		t.Errorf("the counts are %+v", got)
	}
}

func TestACladeIsTheSmallestWithItsNames(t *testing.T) {
	given := fixture.Must(tree.Parse("(((a,b)ab,c)abc,(d,e)de)top;"))(t)
	for list, want := range map[string]string{"a,b": "ab", "c,a": "abc", "b,d": "top", "de": "de", "ab,c": "abc", "e": "e"} {
		if got := given.Nodes[fixture.Must(findings.FindClade(given, list))(t).Node].Name; got != want {
			t.Errorf("the clade of %s is %s, want %s", list, got, want)
		}
	}
}

func tallied(t *testing.T, d *rnamodel.Data) *findings.Family {
	f := &findings.Family{Result: fixture.Must(rna.Infer(t.Context(), d, fixture.RichParams(), rna.Settings{}))(t)}
	if err := f.Tally(t.Context(), 2); err != nil {
		t.Fatal(err)
	}
	return f
}

// Without gaps every site spans every branch, so each tally must give the solver's own counts.
func TestTalliesAddUpToTheSolversCounts(t *testing.T) {
	d := simulated.Family(t, fixture.RichParams(), "(((..)))..((...))", 40, 0.2, 1)
	f := tallied(t, d)
	var all, paired float64
	for site, partner := range d.Structure {
		want := 0.0
		for _, count := range f.Statistics(site).Counts {
			want += count
		}
		got, uncertainty := f.SiteTotals(site)
		doubt := 0.0
		for _, node := range f.Ancestors() {
			doubt += 1 - float64(slices.Max(f.Base(node, site)[:]))
		}
		fixture.Near(t, "a site's uncertainty", uncertainty, doubt/float64(len(f.Ancestors())), 1e-6)
		fixture.Near(t, "a site's substitutions", got, want, 1e-3)
		all += want
		if partner != rnamodel.Unpaired {
			paired += want
		}
	}
	fixture.Near(t, "the branches' substitutions", f.Total().Present, all, 1e-2)
	fixture.Near(t, "those with gaps too", f.Total().All, all, 1e-2)
	var inHelices float64
	var compensation findings.Compensation
	clades := make([]findings.HelixTotals, len(d.Tree.Nodes))
	for helix, sum := range f.TotalsByHelix() {
		f.CladeTotals(clades, helix)
		fixture.Near(t, "the root's clade", clades[0].Substitutions, sum.Substitutions, 1e-3)
		fixture.Near(t, "its pair-breaking changes", clades[0].Breaking, sum.Kinds[rna.Breaking], 1e-2)
		fixture.Near(t, "its time", clades[0].Time, float64(len(f.HelixPairs[helix]))*d.Tree.Length(), 1e-9)
		fixture.Near(t, "the helix's time", sum.Time, clades[0].Time, 1e-9)
		if sum.Mismatched <= 0 || sum.Mismatched >= sum.Time {
			t.Errorf("a helix is mismatched for %g of %g", sum.Mismatched, sum.Time)
		}
		inHelices += sum.Substitutions
		compensation.Add(clades[0].Compensation)
	}
	fixture.Near(t, "the helices' substitutions", inHelices, paired, 1e-2)
	if sum, _ := f.AllCompensation(); sum != compensation || sum.Full == 0 || sum.Half == 0 {
		t.Errorf("the pairs have %v compensatory changes, and the clades %v", sum, compensation)
	}
}

func TestChangesAreFoundOnTheirBranch(t *testing.T) {
	const same = "GGGAAACCC"
	f := tallied(t, fixture.OnTips(t, "(a:.02,b:.02,c:.02,d:.02,e:.1);", "(((...)))", same, same, same, same, "AGGAUACUU"))
	e := f.Data.Tree.Find("e")
	if got := fmt.Sprintf("%d %s %v", f.Busiest()[0], f.Mutations(e), f.Branches[e].Compensation); got != "5 G1A,A5U,C8U,C9U {1 1}" {
		t.Errorf("the busiest branch, its mutations and its compensatory changes are %s", got)
	}
	if _, most := f.AllCompensation(); most != 0 {
		t.Errorf("pair %d has most", most)
	}
}

func TestAnOwnStructureHasOnlyThePairsThatCanForm(t *testing.T) {
	structure := fixture.Must(rnamodel.ParseStructure("((((....))))"))(t)
	for row, want := range map[string]string{
		"GGGGAAAACCCC": "((((....))))", "GAGGAA-ACCCC": "(.((...)).)", "GGGG----CCCC": "((....))", "GGGGA--ACCCC": "(((....)))",
		"GGGG-&--CCCC": "((((&))))",
	} {
		if got := findings.OwnPairs(structure, []byte(row)); got != want {
			t.Errorf("%s has %s", row, got)
		}
	}
}

func TestHelicesAreNamedByTheirStems(t *testing.T) {
	for brackets, want := range map[string]string{
		"((.((...)).((...))))":       "P1 P2 P3",
		"((.((..(...))).))..((...))": "P1a P1b P1c P2",
		"((.[[.((...))))..]]":        "P1 P2 P3",
		"((.((.[[.[.))))..].]]":      "P1a P1b P2a P2b",
		"....":                       "",
	} {
		if got := findings.HelixNames(fixture.Must(rnamodel.ParseStructure(brackets))(t).Helices()); strings.Join(got, " ") != want {
			t.Errorf("%s has %q", brackets, got)
		}
	}
	long := fixture.Must(rnamodel.ParseStructure(strings.Repeat("(.", 28) + strings.Repeat(")", 28)))(t)
	if got := findings.HelixNames(long.Helices())[25:]; !slices.Equal(got, []string{"P1z", "P1aa", "P1ab"}) {
		t.Errorf("a long stem ends with %q", got)
	}
}

func TestAPairCovariesIfBothBasesChangeAndFewMismatch(t *testing.T) {
	const eight = "GAAC GACC GAGC GAUC GCAC GCCC GCGC GCUC "
	for rows, want := range map[string]findings.Changing{
		eight: findings.Steady, eight + "GGGU": findings.OneSided, eight + "AGGU": findings.Covarying, eight + "GGGU UGGG": findings.Covarying,
		eight + "AGGU AGGA": findings.Covarying, eight + "AGGU AGGA AGUA": findings.Steady, eight + "AGGC GGGC": findings.Steady,
	} {
		c := consensusOf(t, rows, "(..)")
		if c.Changing[0] != want || (c.CovaryingPairs() == 1) != (want == findings.Covarying) {
			t.Errorf("%s gives %v", rows, c.Changing)
		}
	}
}

func TestTheTwoBranchesAtARootAreOneSplit(t *testing.T) {
	if got := findings.CountSplits(fixture.Must(tree.Parse("((a,b)99,((c,d)99,e)99);"))(t)); got != (findings.SplitCounts{All: 2, Sure: 2}) {
		t.Errorf("the counts are %+v", got)
	}
}

func TestSupportsShowWhichStretchTheyHad(t *testing.T) {
	for support, want := range map[string]int{"95": 73, "83": 85} { // as docs/trees.md has them for 73% of the replicates
		given := &tree.Tree{Nodes: []tree.Node{{Note: support, Share: 0.73, HasShare: true}}}
		if single, parted := findings.SurePercent(given, false), findings.SurePercent(given, true); single != want || parted != want {
			t.Errorf("a support of %s gives %d and %d", support, single, parted)
		}
	}
}

func TestALostStrandIsFoundOnItsBranchAlone(t *testing.T) {
	const whole, short = "AGGGAAACCCA", "AGGGAAA---A"
	f := tallied(t, fixture.OnTips(t, "(a:.1,b:.1,(c:.1,d:.1)cd:.1,e:.1);", ".(((...))).", whole, whole, short, short, whole))
	cd := f.Data.Tree.Find("cd")
	if len(f.Losses) != 1 || f.LargestLoss().Branch != cd || len(f.EventsOn(cd)) != 1 || len(f.EventsOn(cd-1))+len(f.EventsOn(cd+1)) > 0 {
		t.Errorf("the losses are %v, of the events %v", f.Losses, f.Gaps.Events)
	}
}
