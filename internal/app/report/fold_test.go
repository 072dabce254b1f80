package report

import (
	"reflect"
	"strings"
	"testing"

	"rnamf/fold"
	"rnamf/internal/fixture"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
	"rnamf/treesearch"
)

func predictionOf(t *testing.T, structure string, probabilities ...float64) *Prediction {
	result := &fold.Result{Structure: fixture.Must(rnamodel.ParseStructure(structure))(t)}
	for k, pair := range result.Structure.Pairs() {
		result.Pairs = append(result.Pairs, fold.Pair{Pair: pair, Probability: probabilities[k]})
	}
	return &Prediction{Result: result}
}

func TestAPairThatChangesItsPartnerIsDroppedAndAdded(t *testing.T) {
	given := fixture.Must(rnamodel.ParseStructure("((....).)"))(t)
	f := &Fold{Prediction: predictionOf(t, "((....)).", 0.6, 0.9), Data: &rnamodel.Data{Structure: given}, HasStructure: true}
	got := [][]string{f.namesOf(kept), f.namesOf(dropped), f.namesOf(added)}
	if !reflect.DeepEqual(got, [][]string{{"2–7"}, {"1–9"}, {"1–8"}}) || f.probabilityOf(0, 8) != 0 || f.probabilityOf(0, 7) != 0.6 {
		t.Errorf("kept, dropped and added are %q", got)
	}
}

func TestAPredictionCountsItsSurePairsAndPseudoknots(t *testing.T) {
	const want = "3 pairs, 2 of them with a probability of 0.9 or more and 1 in pseudoknots"
	if got := predictionOf(t, "((.[.)).]", 0.9, 0.89, 0.95).size(); got != want {
		t.Errorf("the size is %q", got)
	}
}

func TestStockholmKeepsAwkwardNamesApartAndSaysWhatTheyWere(t *testing.T) {
	var written strings.Builder
	file := newStockholm(&written, "test", []msa.Sequence{{Name: "a b", Description: "first"}, {Name: "a_b"}, {Name: "#x"}})
	if err := file.end("."); err != nil {
		t.Fatal(err)
	}
	text := written.String()
	if !reflect.DeepEqual(file.words, []string{"a_b_", "a_b", "_#x"}) || !strings.Contains(text, "#=GS a_b_ DE a b first\n#=GS _#x DE #x\n") {
		t.Errorf("the names are %q in\n%s", file.words, text)
	}
}

func TestSplitsAreCountedByTheirSupport(t *testing.T) {
	labelled := fixture.Must(tree.Parse("(((a,b)95,c)94,((d,e)70,f)69,(g,h));"))(t)
	got := countSplits(&treesearch.Result{Estimate: treesearch.Estimate{Tree: labelled}})
	if got != (splitCounts{All: 4, Sure: 1, Doubtful: 1}) || withSupports(labelled) != "(((a,b)95,c)94,((d,e)70,f)69,(g,h));\n" {
		t.Errorf("the counts are %+v, and the text is %s", got, withSupports(labelled))
	}
}
