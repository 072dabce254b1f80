package prose

import (
	"testing"
)

func TestAPairIsNamedByItsColumnsAndThenByOneSequence(t *testing.T) {
	if got := (Numbering{}).pairName(1, 4) + "; " + NumberBy("a", []byte("-GA--C")).pairName(1, 4); got != "2–5; 2–5 [1–gap]" {
		t.Errorf("the names are %s", got)
	}
}

func TestTheGuideNamesOnlyFilesThatAreThere(t *testing.T) {
	guide := Guide([]string{"branches.tsv.gz", "marginals.tsv", "tree.nwk"})
	if len(guide) != 2 || guide[0].File != "tree.nwk" || guide[1].File != "branches.tsv.gz" {
		t.Errorf("the guide is %v", guide)
	}
}
