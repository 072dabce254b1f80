package stretch

import "testing"

func TestSupportsAreStretchedAboveOneHalf(t *testing.T) {
	for share, want := range map[float64]int{0: 0, 0.29: 29, 0.5: 50, 0.6: 75, 0.725: 94, 0.73: 95, 0.999: 99, 1: 100} {
		if got := For(false).Support(share); got != want {
			t.Errorf("a share of %v has the support %d, not %d", share, got, want)
		}
	}
}

func TestSureTakesMoreReplicatesWithParts(t *testing.T) {
	if one, parts := For(false).PercentFor(95), For(true).PercentFor(95); one != 73 || parts != 85 {
		t.Errorf("it takes %d%% with one gene, and %d%% with parts", one, parts)
	}
}
