package report

import (
	"slices"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func TestConsensusKeepsPairsAndIgnoresWhatWasNotRead(t *testing.T) {
	rows := [][]byte{nil}
	for _, row := range []string{"GA--C", "GA--U", "CAN-G", "CR--G", "G-A-A", "---A-", "--NN-"} {
		rows = append(rows, []byte(row))
	}
	c := newConsensus(rows, fixture.Must(rnamodel.ParseStructure("(...)"))(t))
	if c.Letters != "CA--G" || !slices.Equal(c.Shares[:8], []byte{0, 40, 60, 0, 75, 0, 0, 0}) || slices.Max(c.IsEmpty) != 0 {
		t.Errorf("the consensus is %v", c)
	}
	if c = newConsensus([][]byte{[]byte("A-RA"), []byte("A-RA")}, rnamodel.Structure{-1, -1, -1, -1}); c.Letters != "A-NA" || c.IsEmpty[1] != 1 {
		t.Errorf("the consensus is %v", c)
	}
}

func TestAnAncestorIsNamedByTwoOfItsTips(t *testing.T) {
	whole := fixture.Must(tree.Parse("(((a,b),(c,d)),(e,f));"))(t)
	for name, species := range map[string]string{"a": "Mus", "b": "Mus", "d": "Bos"} {
		whole.Nodes[whole.Find(name)].Note = species
	}
	for name, want := range map[string]string{
		"n1": "n1 (the root)", "n2": "n2 (the ancestor of Mus and Bos)", "n3": "n3 (the ancestor of a and b)",
		"n4": "n4 (the ancestor of c and d)", "d": "d (Bos)", "e": "e",
	} {
		if got := nodeLabel(whole, whole.Find(name)); got != want {
			t.Errorf("%s is called %q", name, got)
		}
	}
}
