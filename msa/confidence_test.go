package msa

import (
	"slices"
	"strings"
	"testing"
)

func TestConfidenceIsReadAndWrittenAsInfernalHasIt(t *testing.T) {
	for text, want := range map[string][]float64{
		"a AC\n#=GC PP_cons 7*\n\na GU\n#=GC PP_cons .0\n": {0.7, 1, 1, 0},
		"a ACGU\n#=GC PP_cons 7*\n":                        nil,
	} {
		records, err := Read(strings.NewReader("# STOCKHOLM 1.0\n" + text + "//\n"))
		if err != nil || !slices.Equal(records[0].Confidence, want) || (records[0].Notes != nil) != (want == nil) {
			t.Errorf("%q gives %+v: %v", text, records[0], err)
		}
	}
	for probability, want := range map[float64]byte{0: '0', 0.049: '0', 0.051: '1', 0.749: '7', 0.949: '9', 0.951: '*', 1.001: '*'} {
		if got := ConfidenceSymbol(probability); got != want {
			t.Errorf("%v is written as %c", probability, got)
		}
	}
}

func TestOnlyFastaWithoutGapsMayBeBare(t *testing.T) {
	for text, isTaken := range map[string]bool{
		">a\nacgt\n>b\nACG\n>c\nACGU\n>d\nACGU\n": true,
		">a\n>b\nACG\n":                         true,
		">a\nAC-U\n>b\nACG\n":                   false,
		">a\nACGU\n>b\nACG\n>structure\n....\n": false,
		"# STOCKHOLM 1.0\na ACGU\nb ACG\n//\n":  false,
		"CLUSTAL\n\na ACGU\nb ACG\n":            false,
	} {
		_, err := ReadSequences(strings.NewReader(text))
		_, strictErr := Read(strings.NewReader(text))
		if (err == nil) != isTaken || strictErr == nil || strings.Contains(strictErr.Error(), "`rnamf align`") != isTaken {
			t.Errorf("%q gives %v, and from Read %v", text, err, strictErr)
		}
	}
}
