package iupac

import (
	"strings"
	"testing"
)

// The table is that of Cornish-Bowden (1985).
func TestEachCodeAllowsItsBases(t *testing.T) {
	for entry := range strings.FieldsSeq("A=A C=C G=G U=U R=AG Y=CU S=CG W=AU K=GU M=AC B=CGU D=AGU H=ACU V=ACG N=ACGU") {
		var want uint8
		for _, base := range entry[2:] {
			want |= 1 << strings.IndexRune("ACGU", base)
		}
		if Set(entry[0]) != want || Letter(want) != entry[0] {
			t.Errorf("%s has the set %04b, and its set has the code %c", entry, Set(entry[0]), Letter(want))
		}
	}
	if Set('-') != Any {
		t.Error("a gap rules out some base")
	}
}

func TestTheOtherStrandComplementsEveryCode(t *testing.T) {
	if got := string(ReverseComplement([]byte("ACGU-RYKMSWBDHVN"))); got != "NBDHVWSKMRY-ACGU" {
		t.Errorf("it is %s", got)
	}
}
