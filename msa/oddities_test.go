package msa_test

import (
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/msa"
)

const (
	first, second = "ACGUACGUACGUAC", "ACGUACGUAGGUUC"
	both          = first + " " + second
	matrix        = "#NEXUS\nbegin data; title rrna; dimensions ntax=2 nchar=14; matrix one " + first + " two " + second + "; end; begin assumptions; "
	block         = "a score=1\ns hg.1 0 14 + 99 " + first + "\ns mm.2 5 14 - 99 " + second + "\ni mm.2 C 0 C 0\ne rn.1 0 9 + 99 I\n\n"
)

func TestWhatSurroundsTheRowsIsReadRightly(t *testing.T) {
	for text, want := range map[string]struct{ rows, note string }{
		"2 14\none\n" + first + "\ntwo\n" + second + "\n//\n" + first:                    {both, "notes"},
		"2 14\none  " + first + "\ntwo  " + second + "\nFrom Brown et al. (1982)\nA cat": {both, `from "From Brown`},
		"2 14\none  ACGUACGUACGU\nAC\ntwo  ACGUACGUAGGU\nUC\nSome notes":                 {both, "Some notes"},
		"2 14\none  ACGUACGUACGU\ntwo  ACGUACGUAGGU\n\nAC\nUC\nSome notes":               {both, "Some notes"},
		"CLUSTAL\n\none " + first + "\ntwo " + second + "\n\n//\n":                       {both, ""},
		"##maf version=1\n# x\n" + block:                                                 {both, ""},
		"track name=x\n##maf version=1\n" + block:                                        {both, ""},
		matrix + "exset other = 1-3; exset * untitled = ; end;":                          {both, ""},
		matrix + "exset * a = 5; exset *b (characters = 'rRNA') = 1 - 2 12-.\\2; end;":   {"--GUACGUACG-A- --GUACGUAGG-U-", "4 columns"},
		matrix + "exset * a (characters = morphology) = 1-3; end;":                       {both, ""},
		matrix + "charset loop = 2-3; charset odd = Loop 14; exset * a = odd; end;":      {"A--UACGUACGUA- A--UACGUAGGUU-", "3 columns"},
		matrix + "exset * a (vector) = 0100000 0000001; end;":                            {"A-GUACGUACGUA- A-GUACGUAGGUU-", "2 columns"},
	} {
		a := fixture.Must(msa.Read(strings.NewReader(text)))(t)[0]
		rows, notes := string(a.Sequences[0].Bases)+" "+string(a.Sequences[1].Bases), strings.Join(a.Notes, " ")
		if rows != want.rows || len(a.Sequences) != 2 || !strings.Contains(notes, want.note) || (notes == "") != (want.note == "") {
			t.Errorf("%q gives %s, with the notes %q", text, rows, notes)
		}
	}
}

func TestNoRowIsLostAmongNotes(t *testing.T) {
	for text, want := range map[string]string{
		"2 14\none  " + first + "\ntwo  " + second + "\nthree  " + first:              "2 rows",
		"2 14\none  " + first + "\ntwo  " + second + "\nthree  " + first + "\nA note": "2 rows",
		"2 14\none  " + first + "\ntwo  " + second + "\nthree  ACGUACGUACGUAZ\n":      "2 rows",
		"CLUSTAL\n\none " + first + "\n//\none " + second:                             "line 4",
		"##maf version=1\n" + block + block:                                           "convert",
		"##maf version=1\n" + block + "s x 1 ACGU":                                    "line 8",
		matrix + "exset * a = stems; end;":                                            `"stems"`,
	} {
		if _, err := msa.Read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", text, err)
		}
	}
}
