package rna

import (
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"rnamf/internal/engine"
	"rnamf/internal/fixture"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func heldBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func TestTheEstimateCoversWhatAResultHolds(t *testing.T) {
	params, shape := rnamodel.DefaultParams(), tree.Random(60, 0.03, rand.New(rand.NewPCG(1, 0)))
	structure := fixture.Must(rnamodel.ParseStructure(strings.Repeat("((((..))))", 10)))(t)
	d := fixture.Must(Simulate(t.Context(), shape, structure, params, 1))(t).Tips(shape, structure)
	for _, settings := range []Settings{{Points: 51, Full: true}, {Points: 101}, {Points: 5, Draws: 100}} {
		before := heldBytes()
		r := fixture.Must(Infer(t.Context(), d, params, settings))(t)
		held := heldBytes() - before
		runtime.KeepAlive(r)
		// It also counts what is needed only for a while, such as the rows of a table that is being written.
		if estimate := float64(engine.ResultBytes(d)) + settings.need(d, params, 1).Results; estimate < held || estimate > 20*held {
			t.Errorf("%+v holds %.0f bytes, and the estimate is %.0f", settings, held, estimate)
		}
	}
	gappy := fixture.OnTips(t, "(a:0.02,b:0.04);", ".....", "ACGU-", "ACGUA")
	fixture.Near(t, "the share in doubt", shareInDoubt(gappy, params), 0.1+(0.1+0.2)/2, 1e-12)
}
