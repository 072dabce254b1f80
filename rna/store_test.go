package rna

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/rnamodel"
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

func TestAListGivesEachBranchItsOwnChanges(t *testing.T) {
	rng, want := rand.New(rand.NewPCG(1, 2)), map[int][]Change{}
	var draft changeList
	draft.add(3, 1, 1)
	draft.take()
	for _, branch := range []int{1, 2, 255, 256, 257, 1023, 1024, 1279} {
		for range 1 + rng.IntN(4) {
			cell, expected := rng.IntN(256), rng.Float32()
			draft.add(branch, uint8(cell), expected)
			want[branch] = append(want[branch], Change{rnamodel.PairState(cell >> 4), rnamodel.PairState(cell & 15), expected})
		}
	}
	list := draft.take()
	for branch := range 2000 {
		if got := list.on(branch); !slices.Equal(got, want[branch]) {
			t.Errorf("branch %d has %v, want %v", branch, got, want[branch])
		}
	}
}

func TestCompactBasesKeepTheirStatedAccuracy(t *testing.T) {
	n, rng := numbers{Compact: true}, rand.New(rand.NewPCG(1, 0))
	all := []Bases{{0.5, 0.5}, {0, 0, 0.5, 0.5}, {0.25, 0.25, 0.25, 0.25}, {0, 0, 0, 1}}
	for range 10_000 {
		var weights [4]float64
		for base := range weights {
			weights[base] = math.Exp(-15 * rng.Float64())
		}
		floats.Scale(1/floats.Sum(weights[:]), weights[:])
		all = append(all, Bases{})
		narrow(all[len(all)-1][:], weights[:])
	}
	for row, want := range all {
		var got Bases
		n.addProbs(want[:])
		n.probs(got[:], row)
		for base, p := range want {
			allowed := max(1e-5, p/4000)
			if base == want.Best() {
				allowed = 3e-5 + (1-p)/4000
			}
			if !(max(got[base]-p, p-got[base]) <= allowed) {
				t.Fatalf("%v comes back as %v", want, got)
			}
		}
	}
}
