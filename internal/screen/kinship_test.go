package screen

import (
	"math"
	"testing"
)

func TestKinshipIsTheBestScoreLessChance(t *testing.T) {
	// Each base is a quarter of the background. Against one row a match then scores ln(0.9·(1.25/2)/0.25 + 0.1).
	row := []byte("AACC-GUGU")
	want := 8*math.Log(2.35) - math.Log(1+8*8)
	one := NewFamily([][]byte{row})
	if k := one.OfOther([]byte("AACCGUGU")); math.Abs(k.Forward-want) > 1e-9 || k.Reverse > want-2 {
		t.Errorf("a copy has %v, want %v", k, want)
	}
	if k := one.OfOther([]byte("ACACGGUU")); math.Abs(k.Reverse-want) > 1e-9 {
		t.Errorf("the other strand has %v, want %v", k, want)
	}
	two := NewFamily([][]byte{row, row, []byte("---------")})
	if !two.Resembles(row, want-0.2) || two.Resembles(row, want+0.2) {
		t.Error("a member is not held against the others alone")
	}
}
