package pairing

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestABulgedStemStaysTheNestedPart(t *testing.T) {
	if got := Format(parsed(t, "[[.[[.[[..(((..]]]].]]..)))")); got != "((.((.((..AAA..)))).))..aaa" {
		t.Errorf("the structure is written as %s", got)
	}
	if got := Brackets(parsed(t, "[[..((..]]..))")); got != "((..[[..))..]]" {
		t.Errorf("two equal stems are written as %s", got)
	}
}

// mostNested tries every subset of the runs.
func mostNested(runs []Run) (most int) {
	for subset := range uint(1) << len(runs) {
		pairs := 0
		for rest := subset; rest > 0; rest &= rest - 1 {
			a := runs[bits.TrailingZeros(rest)]
			pairs += a.Pairs
			for k, b := range runs {
				if subset>>k&1 == 1 && a.Five < b.Five && b.Five < a.Three && a.Three < b.Three {
					pairs = -1 << 20
				}
			}
		}
		most = max(most, pairs)
	}
	return most
}

func randomKnot(rng *rand.Rand, stems int) (partners []int) {
	lengths, strands := make([]int, stems), rng.Perm(2*stems)
	opened := map[int]int{}
	for _, strand := range strands {
		stem := strand / 2
		first, isOpen := opened[stem]
		if !isOpen {
			opened[stem] = len(partners)
			lengths[stem] = 1 + rng.IntN(4)
			partners = append(partners, Open(lengths[stem]+rng.IntN(2))...)
			continue
		}
		for site := first + lengths[stem] - 1; site >= first; site-- {
			partners[site] = len(partners)
			partners = append(partners, site)
		}
	}
	return partners
}

func TestTheNestedPartIsTheLargestThereIs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 400 {
		partners := randomKnot(rng, trial%10)
		text := Format(partners)
		if want := mostNested(Runs(partners)); strings.Count(text, "(") != want || !slices.Equal(parsed(t, text), partners) {
			t.Fatalf("%v is written as %s, but %d pairs can nest", partners, text, want)
		}
		KeepBracketed(partners)
		if text := Brackets(partners); !slices.Equal(parsed(t, text), partners) {
			t.Fatalf("the brackets %s lose some of the pairs that were kept", text)
		}
	}
}
