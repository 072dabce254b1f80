package compiled_test

import (
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/model/compiled"
)

func TestASpectrumGivesTheRatesBack(t *testing.T) {
	var compiler compiled.Compiler
	params := fixture.RichParams()
	for _, chain := range []*compiled.Chain{compiler.Site(params.Loop), &compiler.Stem(params.Stem).Chain} {
		s, n := fixture.Must(chain.Diagonalize())(t), chain.States()
		for x := range n {
			for y := range n {
				want, got := chain.Rate(x, y), 0.0
				if x == y {
					want = -chain.Leaving(x)
				}
				for i, value := range s.Values {
					got += s.Vectors[x*n+i] * value * s.Inverse[i*n+y]
				}
				fixture.Near(t, "a rate", got, want, 1e-10)
			}
		}
	}
}
