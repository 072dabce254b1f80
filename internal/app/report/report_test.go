package report

import (
	"encoding/csv"
	"strings"
	"testing"
)

func TestAQuotedNameComesBackFromACSVReader(t *testing.T) {
	for _, name := range []string{"plain", "a\tb", `say "x"`, "#1", "=1+1", "'tis", "two\nlines"} {
		for _, guards := range []bool{false, true} {
			reader := csv.NewReader(strings.NewReader(Output{GuardNames: guards}.Quote(name) + "\tnext\n"))
			reader.Comma = '\t'
			reader.Comment = '#'
			cells, err := reader.Read()
			if err != nil || len(cells) != 2 || Unguard(cells[0]) != name || guards && IsFormula(cells[0]) {
				t.Errorf("%q comes back as %q, with the error %v", name, cells, err)
			}
		}
	}
}

func TestOnlyNeedsAFileOfThisRunAndSkipOneOfAnyCommand(t *testing.T) {
	for _, c := range []struct {
		output  Output
		isTaken bool
	}{
		{Output{Only: []string{"support.tsv", "summary.json"}}, true},
		{Output{Only: []string{"marginals.tsv"}}, false},
		{Output{Skip: []string{"marginals.tsv"}}, true},
		{Output{Skip: []string{"nothing.tsv"}}, false},
	} {
		if err := c.output.Check(SupportFileNames); (err == nil) != c.isTaken {
			t.Errorf("%+v gives the error %v", c.output, err)
		}
	}
}
