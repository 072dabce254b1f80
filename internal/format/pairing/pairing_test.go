package pairing

import (
	"slices"
	"strings"
	"testing"
)

func parsed(t *testing.T, text string) []int {
	t.Helper()
	partners, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return partners
}

func TestEveryNotationGivesTheSamePairs(t *testing.T) {
	want := []int{6, 5, -1, 8, -1, 1, 0, -1, 3}
	for _, text := range []string{"((.[.)).]", "<<_A->>:a", ">>+{,<<~}", "((&A.))&a"} {
		if got := parsed(t, text); !slices.Equal(got, want) {
			t.Errorf("%s gives %v", text, got)
		}
	}
	if got := Format(want); got != "((.A.)).a" || !slices.Equal(Runs(want), []Run{{0, 6, 2}, {3, 8, 1}}) {
		t.Errorf("the pairs are written as %s, in the runs %v", got, Runs(want))
	}
}

func TestFilesGiveTheirRecords(t *testing.T) {
	for text, want := range map[string]string{
		">x\nGGAΨCC\n((..)) ( -1.20)\n>y\nGGAACC\n(....)": "x=((..)) y=(....)",
		"((.\n.))\n":          "=((..))",
		"((..))\n(....)\n":    "=((..)) =(....)",
		"1 G 3\n2 A 0\n3 C 1": "=(.)",
		"2 dG = -1 one\n1 G 0 2 2 1\n2 C 1 0 1 2\n1 two\n1 A 0 0 0 1": "2 dG = -1 one=() 1 two=.",
		"t1 (1-6)\tLength: 6 bp\nSeq: GGAACC\nStr: >>..<<":            "t1=((..))",
	} {
		records, err := Records(text, 0)
		var got []string
		for _, r := range records {
			got = append(got, r.Title+"="+Format(r.Partners))
		}
		if strings.Join(got, " ") != want || err != nil {
			t.Errorf("%q gives %q, want %q: %v", text, got, want, err)
		}
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"\n(.))":                        "line 2: the structure is unbalanced or malformed:\n    column 4",
		"1 G 3\n2 A 0\n3 C 0":           "line 1: site 1 names site 3",
		"1 G 0\n3 A 0":                  "line 2: expected site 2",
		"3 x\n1 G 0 2 0 1\n2 C 1 0 0 2": "promises 3 sites",
	} {
		if records, _ := Records(text, 0); len(records) == 0 || records[0].Err == nil || !strings.Contains(records[0].Err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, records, want)
		}
	}
}

func TestALayerIsAddedWholeOrNotAtAll(t *testing.T) {
	for layer, want := range map[string]string{"(.(..))..": "((...))..", "..(....).": "((A..))a.", "(..(..).)": "((...))..", "(.....)()": "((...))()"} {
		partners := parsed(t, "((...))..")
		if added := AddLayer(partners, parsed(t, layer)); Format(partners) != want || added != (want != "((...))..") {
			t.Errorf("%s gives %s, and %v", layer, Format(partners), added)
		}
	}
	structures := [][]int{parsed(t, "((..))"), parsed(t, "(()).."), parsed(t, "((..))"), parsed(t, "(....)")}
	if got := Format(Majority(structures)); got != "(....)" {
		t.Errorf("the majority is %s", got)
	}
}

func TestBracketsHoldFourLevels(t *testing.T) {
	partners, _ := Parse("(((((AAAABBBCCD)))))aaaabbbccd")
	const want = "((((([[[[{{{<<.)))))]]]]}}}>>."
	KeepBracketed(partners)
	if read, _ := Parse(want); Brackets(partners) != want || !slices.Equal(read, partners) {
		t.Errorf("five crossing helices are written as %s", Brackets(partners))
	}
}
