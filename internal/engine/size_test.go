package engine

import (
	"errors"
	"math"
	"testing"

	"rnamf/branching"
)

func TestCheckSize(t *testing.T) {
	for _, c := range []struct {
		name                  string
		nodes, columns, draws int
		isRefused             bool
	}{
		{"at the limit", 20000, 10000, 0, false},
		{"one column over", 20000, 10001, 0, true},
		{"draws that fit", 10000, 10000, 30, false},
		{"one draw over", 10000, 10000, 31, true},
		{"a product that overflows an int", math.MaxInt, math.MaxInt, 0, true},
	} {
		if err := CheckSize(c.nodes, c.columns, c.draws); errors.Is(err, branching.ErrTooLarge) != c.isRefused {
			t.Errorf("%s: got %v", c.name, err)
		}
	}
}
