package prose

import (
	"testing"

	"rnamf/internal/fixture"
	"rnamf/tree"
)

func TestAnAncestorIsNamedByTwoOfItsTips(t *testing.T) {
	whole := fixture.Must(tree.Parse("(((a,b),(c,d)),(e,f));"))(t)
	for name, species := range map[string]string{"a": "Mus", "b": "Mus", "d": "Bos"} {
		whole.Nodes[whole.Find(name)].Note = species
	}
	for name, want := range map[string]string{
		"n1": "n1 (the root)", "n2": "n2 (the ancestor of Mus and Bos)", "n3": "n3 (the ancestor of a and b)",
		"n4": "n4 (the ancestor of c and d)", "d": "d (Bos)", "e": "e",
	} {
		if got := NodeLabel(whole, whole.Find(name)); got != want {
			t.Errorf("%s is called %q", name, got)
		}
	}
}

func TestAPairIsNamedByItsColumnsAndThenByOneSequence(t *testing.T) {
	if got := (Numbering{}).pairName(1, 4) + "; " + NumberBy("a", []byte("-GA--C")).pairName(1, 4); got != "2–5; 2–5 [1–gap]" {
		t.Errorf("the names are %s", got)
	}
}
