package names

import (
	"strings"
	"testing"

	"rnamf/msa"
	"rnamf/tree"
)

func speciesTree(t *testing.T) *tree.Tree {
	t.Helper()
	parsed, err := tree.Parse("(((X1.1/1-9,X2.1/1-9)Hominids,AN64,'p,q'),(Escherichia_coli,Escherichia_albertii),R1,Homoeosoma);")
	if err != nil {
		t.Fatal(err)
	}
	for name, species := range map[string]string{
		"X1.1/1-9": "Homo sapiens (human)", "X2.1/1-9": "Homo sapiens (human)", "R1": "Rickettsia bellii OSU 8..",
	} {
		parsed.Nodes[parsed.Find(name)].Note = species
	}
	return parsed
}

func TestNamesArePartsOrSpecies(t *testing.T) {
	whole := speciesTree(t)
	for _, c := range []struct {
		text, want string
		isGuess    bool
	}{
		{"n2", "n2", false},
		{"root", "n1", false},
		{"hominids", "Hominids", false},
		{"coli", "Escherichia_coli", false},
		{"escherichia coli", "Escherichia_coli", false},
		{"albert", "Escherichia_albertii", true},
		{"X2.1", "X2.1/1-9", false},
		{"X2.1/1-9 (Homo sapiens (human))", "X2.1/1-9", false},
		{"Homo_sapiens_(human)", "X1.1/1-9 X2.1/1-9", false},
		{"Homo", "X1.1/1-9 X2.1/1-9", false},
		{"Rickettsia bellii OSU 85-389", "R1", false},
		{"p,q", "p,q", false},
		{"coli, bellii,human,coli", "Escherichia_coli R1 X1.1/1-9 X2.1/1-9", false},
	} {
		finder := Nodes(whole)
		nodes, err := finder.All(c.text)
		var got []string
		for _, node := range nodes {
			got = append(got, whole.Nodes[node].Name)
		}
		if err != nil || strings.Join(got, " ") != c.want || (len(finder.Guesses) > 0) != c.isGuess {
			t.Errorf("%q gives %q, %v and the guesses %q", c.text, got, err, finder.Guesses)
		}
	}
}

func TestUnclearNamesAreRefused(t *testing.T) {
	whole := speciesTree(t)
	for text, want := range map[string]string{
		"Escherichia": `"Escherichia_albertii"`, "human": "fits 2 tips", "1-9": "fits 2 tips", "n6": "no such tip",
		"root": "no such tip", "Hominids": "no such tip", "Escherichia_cali": `nearest: "Escherichia_coli"`, " ": "is no name",
	} {
		if _, err := Tips(whole).One(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", text, err)
		}
	}
	if _, err := Tips(whole).All("yy,coli,zz"); err == nil || strings.Count(err.Error(), "no such tip") != 2 {
		t.Errorf("two wrong names give %v", err)
	}
}

func TestDescriptionsBecomeNotes(t *testing.T) {
	star := StarOf(&msa.Alignment{Sequences: []msa.Sequence{{Name: "a"}, {Name: "b_Mus_musculus"}, {Name: "c"}}})
	star.Nodes[3].Note = "kept"
	Describe(star, Match([]string{"a", "b_Mus_musculus", "c"}, []Header{{"c", "x"}, {"b", "Mus musculus"}, {"a", "Bos taurus"}}))
	if a, b, c := star.Nodes[1].Note, star.Nodes[2].Note, star.Nodes[3].Note; a != "Bos taurus" || b != "" || c != "kept" {
		t.Errorf("the notes are %q, %q and %q", a, b, c)
	}
}
