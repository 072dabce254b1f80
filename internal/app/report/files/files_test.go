package files

import (
	"reflect"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/msa"
	"rnamf/tree"
)

func TestStockholmKeepsAwkwardNamesApartAndGivesThemBack(t *testing.T) {
	var want []msa.Sequence
	for _, name := range []string{"a b", "a_b", "#x", "//", "c \t\"d\"\n NAME \"e"} {
		want = append(want, msa.Sequence{Name: name, Description: "first", Bases: []byte("A")})
	}
	var written strings.Builder
	file := newStockholm(&written, "test", want)
	for _, word := range file.words {
		file.line(word, []byte("A"))
	}
	if err := file.end("."); err != nil {
		t.Fatal(err)
	}
	text := written.String()
	if !reflect.DeepEqual(file.words[:3], []string{"a_b_", "a_b", "_#x"}) || !strings.Contains(text, "#=GS a_b_ DE a b first\n") {
		t.Errorf("the names are %q in\n%s", file.words, text)
	}
	if got := fixture.Must(msa.Read(strings.NewReader(text)))(t)[0].Sequences; !reflect.DeepEqual(got, want) {
		t.Errorf("the rows come back as %q", got)
	}
}

func TestSupportsTakeThePlaceOfAncestorsNames(t *testing.T) {
	const newick = "(((a,b)95,c)94,((d,e)70,f)69,(g,h));\n"
	if got := withSupports(fixture.Must(tree.Parse(newick))(t)); got != newick {
		t.Errorf("the text is %s", got)
	}
}
