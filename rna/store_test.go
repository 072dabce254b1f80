package rna

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestCompactNumbersKeepTheirStatedAccuracy(t *testing.T) {
	n, rng := numbers{Compact: true}, rand.New(rand.NewPCG(1, 0))
	for i := range 10_000 {
		v := float32(math.Exp(-14 + 20*rng.Float64()))
		if n.add(v); math.Abs(float64(n.at(i)/v-1)) > 1./4000 {
			t.Fatalf("%g comes back as %g", v, n.at(i))
		}
	}
	if n.add(0, 1e-30, 1); n.at(10_000) != 0 || n.at(10_001) != 0 || n.at(10_002) != 1 {
		t.Error("0 or 1 does not come back")
	}
}

func TestLawsComeBackByNode(t *testing.T) {
	for _, compact := range []bool{false, true} {
		var draft marginals
		draft.Uncertain.Values.Compact = compact
		var want []Bases
		for node := range 200 {
			probs := Bases{}
			if probs[node%4] = 1; node%7 == 0 && node/64 != 1 { // which leaves whole blocks empty
				probs = Bases{0.1, 0.2, 0.7 - float32(node)/1000, float32(node) / 1000}
			}
			want = append(want, probs)
			draft.add(probs[:])
		}
		kept := draft.take()
		for node, probs := range want {
			var got Bases
			kept.get(got[:], node)
			for base := range probs {
				if math.Abs(float64(got[base]-probs[base])) > 2e-4 || int(kept.Best[node]) != probs.Best() {
					t.Fatalf("node %d has %v, want %v", node, got, probs)
				}
			}
		}
	}
}
