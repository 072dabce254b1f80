package rfam_test

import (
	"reflect"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/rfam"
)

func TestEachPartIsTypicalOfItsOwnBases(t *testing.T) {
	d := fixture.OnTips(t, "(a,b);", "(((...)))......", "GGCAAAGCCAAAAAC", "GACAUAGUCAAAAAA")
	d.Parts = fixture.Parts(t, 15, "rna=1-9", "open=10-15")
	params, alone := rfam.Learned().Typical(d), rfam.Learned().Typical(d.Cut(d.Parts[0].Sites))
	rna, open := params.Of("rna"), params.Of("open")
	fixture.Near(t, "the stems' rate", rna.Stem.Rate, alone.Stem.Rate, 1e-12)
	fixture.Near(t, "the rate without pairs", open.Loop.Rate, 1, 1e-12)
	if !reflect.DeepEqual(rna.Loop.Freqs, alone.Loop.Freqs) || !reflect.DeepEqual(open.Loop.Freqs, []float64{12. / 16, 2. / 16, 1. / 16, 1. / 16}) {
		t.Errorf("the frequencies are %v and %v", rna.Loop.Freqs, open.Loop.Freqs)
	}
}
