package msa_test

import (
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/msa"
)

const clean = "one=ACGU-NRA two=AC-UUNYA"

var readings = map[string]string{
	"\n> one first\nacgt\n.xra\n\n>two\nAC_TTNYA":                           clean,
	">one\nACGU_NRA\n>structure\n((....))\n>two\nAC~UUNYA\n":                clean + " ((....))",
	">one\nACGU-NRA\n>two\nAC-UUNYA\n((.<>.))\n":                            clean + " ((.<>.))",
	">B. subtilis\nAC\n>B. cereus\nAG":                                      "B. subtilis=AC B. cereus=AG",
	"CLUSTAL W\n\none ACGU 4\ntwo AC-U 3\n    ** *\n\none -NRA\ntwo UNYA\n": clean,
	"2 8\none ACGU\ntwo AC-U\n\n-NRA\nUNYA":                                 clean,
	" 2 8\none ACGU\n-NRA\ntwo AC-U\nUNYA":                                  clean,
	"2 4\nH. sapiensACGU\nPan       AC GA":                                  "H. sapiens=ACGU Pan=ACGA",
	"# STOCKHOLM 1.0\none ACGU\n#=GR one SS ....\ntwo AC.U\n#=GC SS_cons <<A.\n\none -NRA\ntwo UNYA\n#=GC SS_cons .>>a\n//":                    clean + " <<A..>>a",
	"#NEXUS\nbegin data; dimensions ntax=2 nchar=8; format interleave matchchar=.;matrix\none ACGU [4]\n'two' ..-.\none -NRA\ntwo U.Y.\n;end;": clean,
	"#NEXUS\nbegin data; dimensions ntax=2 nchar=8; matrix\none\nACGU\n-NRA\ntwo AC-U UNYA;end;":                                               clean,
	">one\n" + strings.Repeat("A", 4096): "one=" + strings.Repeat("A", 4096),
}

func TestReadsEveryFormat(t *testing.T) {
	for text, want := range readings {
		a := fixture.Must(msa.Read(strings.NewReader(text)))(t)[0]
		got := ""
		for _, s := range a.Sequences {
			got += s.Name + "=" + string(s.Bases) + " "
		}
		if got = strings.TrimSpace(got + a.Structure); got != want {
			t.Errorf("%.60q\n got %.60s\nwant %.60s", text, got, want)
		}
	}
}

func TestErrorsNameEveryOffender(t *testing.T) {
	for text, wants := range map[string][]string{
		">a\nACG\n>b\nA-G\n>c\nAC\n>a\nA!G\n>\nACG": {`"c" has 2 columns, not 3`, "share a name", `'!' in column 2`, "sequence 5"},
		">a\nMEFLPQ\n>b\nMEFLPQ":                    {"protein"},
		"# STOCKHOLM 1.0\na ACG\n":                  {"no closing //"},
		"# STOCKHOLM 1.0\na AC\nb AC\nb AC\n//":     {"share a name"},
		"# STOCKHOLM 1.0\na AC\nb AC\na AC\n//":     {"share a name"},
		"3 4\na ACGU\nb ACGU":                       {"promises 3 sequences"},
		"2 5\na ACGU\nb ACGU":                       {"promises 5 columns"},
		"(a,b);":                                    {"check that this is the alignment"},
		"#NEXUS\nbegin data; dimensions ntax=3 nchar=2; matrix\na AC\nb AC\n;end;": {"line 5", "NTAX is 3"},
	} {
		_, err := msa.Read(strings.NewReader(text))
		for _, want := range wants {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %q", text, err, want)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	for text := range readings {
		f.Add(text[:min(len(text), 200)])
	}
	f.Fuzz(func(t *testing.T, text string) {
		records, _ := msa.Read(strings.NewReader(text))
		for _, a := range records {
			for _, s := range a.Sequences {
				if s.Name == "" || len(s.Bases) == 0 || len(s.Bases) != a.Columns() || strings.Trim(string(s.Bases), "ACGUMRWSYKVHDBN-") != "" {
					t.Errorf("accepted %q with %q", s.Name, s.Bases)
				}
			}
		}
	})
}

func TestStockholmGivesSpeciesOrDescriptions(t *testing.T) {
	const text = "# STOCKHOLM 1.0\n#=GS a DE a gene\n#=GS a OS Mus musculus\n#=GS b DE one\n#=GS b DE two\n#=GS c OS\na AC\nb AC\nc AC\n//\n"
	records, err := msa.Read(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{"Mus musculus", "one two", ""} {
		if got := records[0].Sequences[i].Description; got != want {
			t.Errorf("sequence %d is described as %q", i, got)
		}
	}
}
