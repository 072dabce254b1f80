package folder

import (
	"fmt"
	"testing"
	"testing/fstest"

	"rnamf/internal/app/report"
)

func open(summary string) (*Folder, error) {
	return Open(fstest.MapFS{"summary.json": {Data: []byte(summary)}})
}

func TestASummaryIsTakenAtItsWord(t *testing.T) {
	f, err := open(`{"command": "fit", "structure": "((.))", "pairs_tested": 3, "helices": [{"name": "P1", "pairs": [[1, 5], [2, 4]]}]}`)
	if err != nil || f.Command != report.CommandFit || fmt.Sprint(f.helices()) != "[helix 1-2/4-5]" || !f.IsSound() {
		t.Errorf("the folder is %+v, with the error %v", f, err)
	}
}

func TestAFolderOfAnOldReleaseIsKnownByItsKeys(t *testing.T) {
	for summary, want := range map[string]report.Command{
		`{"pairs_tested": 0}`:                 report.CommandSupport,
		`{"structure": ".", "sure_pairs": 0}`: report.CommandFold,
		`{"splits": {"all": 2}}`:              report.CommandTree,
		`{"structure": "."}`:                  report.CommandInfer,
	} {
		if f, err := open(summary); err != nil || f.Command != want {
			t.Errorf("%s gives %+v, with the error %v", summary, f, err)
		}
	}
	f, err := open(`{"structure": ".", "helices": [{"name": "helix 3-6/11-14"}]}`)
	if err != nil || fmt.Sprint(f.helices()) != "[helix 3-6/11-14]" {
		t.Errorf("the folder is %+v, with the error %v", f, err)
	}
	if f, err := open(`{"structure": ".", "helices": [{"name": "stem"}]}`); err != nil || f.helices() != nil || f.IsSound() {
		t.Errorf("a helix without sites is taken, with the error %v", err)
	}
}

func TestFoldersWithNothingToShowAreRefused(t *testing.T) {
	for _, summary := range []string{``, `{}`, `{"command": "simulate"}`, `{"command": "ctbn fit", "structure": "."}`} {
		if _, err := open(summary); err == nil {
			t.Errorf("%s is taken", summary)
		}
	}
}
