package rnamodel_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

var structures = map[string]string{
	"((.[.))]":  "((.A.))a",
	":<A_>,a~-": ".(A.).a..",
	">x y\nGGA_CC\n((..)) (-1.2 = -1 + -0.2)\n{{..}} [-2.0]\n": "((..))",
	"# note\n<<..\n>>..\n": "((..))..",
	">name (v2)\n....":     "....",
	"3 ENERGY = -1 x\n1 G 0 2 3 1\n2 A 1 3 0 2\n3 C 2 0 1 3\n3 again\n1 G 0 2 0 1": "(.)",
	"Organism: x (y)\n1 G 3\n2 A 0\n3 C 1\n":                                       "(.)",
	"# STOCKHOLM 1.0\na GAC\n#=GC SS_cons <.>\n//":                                 "(.)",
}

func TestReadsEveryStructureFormat(t *testing.T) {
	for text, want := range structures {
		if got := fixture.Must(rnamodel.ReadStructure(strings.NewReader(text)))(t).WUSS(); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
	for text, want := range map[string]string{
		"((.)": "column 1: '(' is never closed", "\n(.))": "line 2: the structure is unbalanced", "(.?)": "column 3", "ACGU": "no structure",
		"1 G 2\n2 C 0": "line 1: site 1 names site 2", "1 G 0\n3 C 0": "line 2: expected site 2", "5 x\n1 G 0 2 0 1": "promises 5",
	} {
		if _, err := rnamodel.ReadStructure(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestHelicesEndAtBulgesAndGaps(t *testing.T) {
	s := fixture.Must(rnamodel.ParseStructure("((.(())))"))(t)
	if got := fmt.Sprint(s.Helices(), s.Loops()); got != "[helix 1-2/8-9 helix 4-5/6-7] [2]" {
		t.Errorf("got %s", got)
	}
	if got := fixture.Must(s.OnRow([]byte("-G-GAGGCCCC")))(t).WUSS(); got != ".(.(.(())))" {
		t.Errorf("got %s", got)
	}
}

func FuzzReadStructure(f *testing.F) {
	for text := range structures {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := rnamodel.ReadStructure(strings.NewReader(text))
		if err != nil || len(s.Helices()) > 27 {
			return
		}
		if again := fixture.Must(rnamodel.ParseStructure(s.WUSS()))(t); !slices.Equal(s, again) {
			t.Errorf("%v is written as %s", s, s.WUSS())
		}
	})
}

func FuzzReadParams(f *testing.F) {
	f.Add(`{"stem": {"rate": 2, "freqs": [0.1, 0.2, 0.3, 0.4], "alpha": 0.5, "s": 1, "double": {"transition": 3}}, "loop": {"alpha": null}}`)
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := rnamodel.ReadParams(strings.NewReader(text)); err == nil {
			if err := p.Stem.PairNetwork(2).Validate(); err != nil {
				t.Errorf("accepted parameters give a bad network: %v", err)
			}
		}
	})
}

func TestOfRowLeavesOutGapsAndTheirPairs(t *testing.T) {
	s := fixture.Must(rnamodel.ParseStructure("((((..)))).."))(t)
	if got := s.OfRow([]byte("G-GGA-CCC-AA")).WUSS(); got != ".((.))..." {
		t.Errorf("the row's own structure is %s", got)
	}
}

func TestDataNeedAStructureOfTheirLength(t *testing.T) {
	given := fixture.Must(tree.Parse("(a:1,b:1);"))(t)
	a := fixture.Must(msa.Read(strings.NewReader(">a\nGAAAC\n>b\nGAGAC")))(t)[0]
	for _, text := range []string{"(..)", "(....)"} {
		_, err := rnamodel.NewData(given, a, fixture.Must(rnamodel.ParseStructure(text))(t), false)
		if err == nil || !strings.Contains(err.Error(), `but "a" has 5`) {
			t.Errorf("%s gives the error %v", text, err)
		}
	}
	if d := fixture.Must(rnamodel.NewData(given, a, nil, false))(t); d.Validate() != nil || len(d.Structure.Loops()) != 5 {
		t.Errorf("no structure becomes %q", d.Structure.WUSS())
	}
}
