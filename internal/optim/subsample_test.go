package optim

import (
	"testing"

	"rnamf/internal/fixture"
)

func TestASubsampleIsSpreadAndKeepsItsRows(t *testing.T) {
	d := fixture.OnTips(t, "((a:1,b:1):1,(c:1,d:1):1,(e:1,f:1):1);", "..", "AA", "AC", "CC", "CG", "GG", "GU")
	sample, got := Subsample(d, d.Tree, 3), ""
	for _, tip := range sample.Tree.Tips() {
		got += sample.Tree.Nodes[tip].Name + string(sample.Rows[tip])
	}
	if got != "aAAcCCeGG" || sample.Tree.Length() != 6 {
		t.Errorf("the sample is %s on %s", got, sample.Tree.Newick())
	}
}
