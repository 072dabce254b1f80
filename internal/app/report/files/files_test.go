package files

import (
	"reflect"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/msa"
	"rnamf/tree"
)

func TestStockholmKeepsAwkwardNamesApartAndSaysWhatTheyWere(t *testing.T) {
	var written strings.Builder
	file := newStockholm(&written, "test", []msa.Sequence{{Name: "a b", Description: "first"}, {Name: "a_b"}, {Name: "#x"}})
	if err := file.end("."); err != nil {
		t.Fatal(err)
	}
	text := written.String()
	if !reflect.DeepEqual(file.words, []string{"a_b_", "a_b", "_#x"}) || !strings.Contains(text, "#=GS a_b_ DE a b first\n#=GS _#x DE #x\n") {
		t.Errorf("the names are %q in\n%s", file.words, text)
	}
}

func TestSupportsTakeThePlaceOfAncestorsNames(t *testing.T) {
	const newick = "(((a,b)95,c)94,((d,e)70,f)69,(g,h));\n"
	if got := withSupports(fixture.Must(tree.Parse(newick))(t)); got != newick {
		t.Errorf("the text is %s", got)
	}
}
