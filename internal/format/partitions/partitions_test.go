package partitions

import (
	"fmt"
	"strings"
	"testing"

	"rnamf/internal/format/columns"
)

const charsets = "begin sets;\n charset ssu = 1-6;\n charset coi = 7-12; charset c1 = 7-.\\3; CharSet 'c 2' = 8-12\\3 9-12\\3;\n"

var files = map[string]string{
	"DNA, ssu = 1-4, 6\r\n\n# a remark\nGTR{1,2}+G, c1=7-12\\3\nbare = 5;":                           `ssu 1-4,6 DNA|c1 7,10 GTR{1,2}+G codon|bare 5 |`,
	"#nexus\n" + charsets + "end;":                                                                   `ssu 1-6 |coi 7-12 |c1 7,10  codon|c 2 8-9,11-12  codon|`,
	"charset a = 1-5;\ncharset b = 6-12;":                                                            `a 1-5 |b 6-12 |`,
	"#NEXUS\n" + charsets + "charpartition mine = HKY{1,2}+G:ssu{0.5}, GTR: coi; end;":               `ssu 1-6 HKY+G|coi 7-12 GTR|`,
	"#NEXUS\n" + charsets + "charpartition * a = x: 1-3, y: 4-6 coi; charpartition b = z: all; end;": `x 1-3 |y 4-12 |`,
	"#NEXUS\nbegin mrbayes; charset a = 1-6; charset b = 7-12; charset c = 1-12; partition two = 2: a, b; partition one = 1: c;" +
		"set partition=two; end;": `a 1-6 |b 7-12 |`,
}

func TestEachToolsPartsAreRead(t *testing.T) {
	for text, want := range files {
		sets, err := Read(text, 12)
		got := ""
		for _, set := range sets {
			got += fmt.Sprintf("%s %s %s", set.Name, strings.Join(columns.Ranges(set.Sites), ","), set.Model)
			if set.IsPosition {
				got += " codon"
			}
			got += "|"
		}
		if err != nil || got != want {
			t.Errorf("%q gives %q and %v", text, got, err)
		}
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"DNA, a = 1-4\nDNA, b = 5-13": `line 2, column 1, part "b": "5-13" does not run`,
		"DNA, a = 1-4\n\nb 5-12":      `line 3, column 1: "b 5-12" is no part`,
		"DNA, = 1-4":                  "is no part",
		"\n":                          "holds no parts",
		"#NEXUS\nbegin sets; end;":    "no CHARSET",
		"#NEXUS\nbegin sets;\ncharset a = one.phy: 1-4; end;": `line 3, column 9, part "a": it names a file`,
	} {
		if _, err := Read(text, 12); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", text, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for text := range files {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		sets, err := Read(text, 12)
		for _, set := range sets {
			if err == nil && (len(set.Sites) == 0 || set.Sites[len(set.Sites)-1] >= 12) {
				t.Errorf("a part has the sites %v", set.Sites)
			}
		}
	})
}
