package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"rnamf/internal/fixture"
)

// workBesideExamples makes a fresh folder the current one, with the examples that the manual finds in the repository's root.
func workBesideExamples(t *testing.T, root string) {
	workIn(t, nil)
	for _, folder := range []string{"alignments", "trees"} {
		if err := os.CopyFS(folder, os.DirFS(filepath.Join(root, folder))); err != nil {
			t.Fatal(err)
		}
	}
}

func TestTheManualsExamplesShowWhatItSays(t *testing.T) {
	if testing.Short() {
		t.Skip("this takes seconds")
	}
	shell := need(t, "a shell", []string{"sh"}, "-c", "true")
	root, binary := fixture.Must(filepath.Abs("../.."))(t), build(t)
	t.Setenv("PATH", filepath.Dir(binary)+string(os.PathListSeparator)+os.Getenv("PATH"))
	workBesideExamples(t, root)
	for _, example := range []struct{ page, heading, then, want string }{
		{"genes.md", "Several genes", "", `(?s)first +20 +200 +59 .*second +20 +122 +30 .*gene=second`},
		{"genes.md", "Leaving columns out", "cat vault-core/ancestors.fasta", `(?m)^[ACGU-]{33}-{83}[ACGU-]+$`},
		{"trees.md", "Forcing clades", "", `(?s)costs (7[5-9]|8[0-4])\..*rejects the constraint`},
		{"trees.md", "Placing new sequences", "", `Vibrio_cholerae +0.(6[5-9]|7\d) +beside .*(Proteus\w+ and Haemophilus|Haemophilus\w+ and Proteus)`},
		{"folding.md", "Keeping what is known", "cat kept/structure.dbn", regexp.QuoteMeta("(((((((....)))))))...........")},
	} {
		_, section, _ := strings.Cut(read(t, filepath.Join(root, "docs", example.page)), "# "+example.heading+"\n\n```sh\n")
		script, _, _ := strings.Cut(section, "```")
		text, err := exec.CommandContext(t.Context(), shell, "-ec", script+example.then).CombinedOutput()
		if err != nil || !regexp.MustCompile(example.want).Match(text) {
			t.Errorf("%s gives %v:\n%s", example.heading, err, text)
		}
	}
}
