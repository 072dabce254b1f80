package terminal

import (
	"strings"
	"testing"

	"rnamf/internal/findings"
)

func TestColumnsLineUpByLettersAndNotByBytes(t *testing.T) {
	if got, want := columns([][]string{{"1–8", "x"}, {"pair", ""}}), "  1–8   x\n  pair\n"; got != want {
		t.Errorf("the table is %q, want %q", got, want)
	}
}

func TestARateIsPerSiteOfAPair(t *testing.T) {
	if got := rateOf(findings.HelixTotals{Substitutions: 3, Time: 6}) + " " + rateOf(findings.HelixTotals{}); got != "0.25 -" {
		t.Errorf("the rates are %s", got)
	}
}

func TestOnlyBasesThatWereReadAreMarkedAsChanged(t *testing.T) {
	lines := strings.Split(alignedEnds([]string{"GAAAC", "AN-AU"}, "(...)"), "\n")
	if marks := lines[3][strings.Index(lines[2], "AN-AU"):]; marks != "*   *" {
		t.Errorf("the marks are %q", marks)
	}
}
