package ancestor_test

import (
	"reflect"
	"testing"

	"rnamf/internal/ancestor"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/rna"
)

func TestAPosteriorIsCutAsItsResultIs(t *testing.T) {
	gene := simulated.Gene{Name: "a", Structure: "((...))..(((...)))", Rate: 1, Params: fixture.RichParams()}
	other := gene
	other.Name = "b"
	data, _ := simulated.Genes(t, 4, 0.3, 1, gene, other)
	r, second := fixture.Must(rna.Infer(t.Context(), data, gene.Params, rna.Settings{}))(t), data.Parts.Genes()[1]
	var whole, want ancestor.Posterior
	whole.Set(r, 0)
	want.Set(r.Of(second), 0)
	whole.DoubtfulColumns = []int{3, 20}
	want.DoubtfulColumns = []int{2}
	if got := whole.Cut(second.Sites); !reflect.DeepEqual(*got, want) {
		t.Errorf("it is %+v, and not %+v", *got, want)
	}
}
