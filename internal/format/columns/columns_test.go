package columns

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestRangesAreReadAsRAxMLAndNEXUSMeanThem(t *testing.T) {
	for list, want := range map[string][]int{
		"1-3": {0, 1, 2}, " 9 - . , 2": {1, 8, 9}, `2-10\3`: {1, 4, 7}, "1-7/3": {0, 3, 6}, "4 4-5,": {3, 4}, `1–5 \ 2`: {0, 2, 4},
	} {
		sites, hasCodons, err := Parse(list, 10)
		if err != nil || !slices.Equal(sites, want) || hasCodons != strings.HasSuffix(list, "3") && list != "1-3" {
			t.Errorf("%q gives %v, %v and %v", list, sites, hasCodons, err)
		}
	}
	for _, list := range []string{"", "0-3", "5-4", "1-11", "11", `1-9\0`, "1-", "a", "1-3x", "1-99999999999999999999"} {
		if sites, _, err := Parse(list, 10); err == nil {
			t.Errorf("%q gives %v", list, sites)
		}
	}
}

func TestRangesAreReadBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		step := 1 + rng.IntN(40)
		sites := Where(100, func(site int) bool { return site%step == 0 && site < 85 || rng.IntN(30) == 0 })
		list := strings.Join(Ranges(sites), ", ")
		if again, _, err := Parse(list, 100); err != nil || !slices.Equal(again, sites) {
			t.Fatalf("%v is written as %s, and read as %v: %v", sites, list, again, err)
		}
	}
	if got := Ranges([]int{0, 1, 2, 9, 20, 23, 26}); !slices.Equal(got, []string{"1-3", "10", `21-27\3`}) {
		t.Errorf("the ranges are %q", got)
	}
}

func TestColumnsArePicked(t *testing.T) {
	sites := []int{1, 3, 4}
	if got := string(Of([]byte("ACGUN"), sites)); got != "CUN" || Of([]byte(nil), sites) != nil {
		t.Errorf("the row is %q", got)
	}
	if got := Ranks([]int{4, 2, 1}, sites); !slices.Equal(got, []int{2, 0}) {
		t.Errorf("the ranks are %v", got)
	}
}
