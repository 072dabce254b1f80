package findings

import (
	"slices"
	"testing"

	"rnamf/rna"
)

func TestARouteIsTheOneWhoseRarestStepIsCommonest(t *testing.T) {
	changes := []rna.Change{
		{From: 0, To: 3, Expected: 0.2},
		{From: 0, To: 1, Expected: 0.6}, {From: 1, To: 3, Expected: 0.5},
		{From: 0, To: 2, Expected: 0.9}, {From: 2, To: 3, Expected: 0.3},
	}
	if route, width := widestRoute(changes, 0, 3, 1, 3); !slices.Equal(route, changes[1:3]) || width != 0.5 {
		t.Errorf("the route is %v, with a rarest step of %g", route, width)
	}
	if route, _ := widestRoute(changes, 0, 3, 1, 1); !slices.Equal(route, changes[:1]) {
		t.Errorf("the route of one step is %v", route)
	}
}
