package main

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"rnamf/internal/fixture"
)

func holds(files map[string]string, text string) bool {
	for _, content := range files {
		if content == text {
			return true
		}
	}
	return false
}

func TestForceKeepsAnInputOfTheSameName(t *testing.T) {
	workIn(t, map[string]string{"tree.nwk": smallTree, "a.fasta": smallFasta, "s.dbn": "(((...)))"})
	o := succeed(t, "fit -t tree.nwk -a a.fasta -s s.dbn -o . --force")
	if read(t, "tree.old1.nwk") != smallTree || read(t, "a.fasta") != smallFasta || !strings.Contains(o.stderr, "tree.old1.nwk") {
		t.Errorf("the tree is lost, or its new name is not told: %s", o.stderr)
	}
}

func TestForceKeepsAnEarlierResultThatItReads(t *testing.T) {
	workIn(t, small())
	succeed(t, "simulate -t t.nwk -s s.dbn -o sim")
	alignment := read(t, "sim/alignment.fasta")
	succeed(t, "fit -t t.nwk -s s.dbn -a sim/alignment.fasta -o sim --force")
	before := folder(t, "sim")
	succeed(t, "fit -t sim/tree.nwk --params sim/params.json -s s.dbn -a sim/alignment.fasta -o sim --force")
	after := folder(t, "sim")
	if after["alignment.fasta"] != alignment || after["tree.old1.nwk"] != before["tree.nwk"] || after["params.old1.json"] != before["params.json"] {
		t.Error("an input is lost")
	}
	if _, kept := after["history.tsv"]; kept {
		t.Error("a result that nothing read is not replaced")
	}
}

func TestForceDeletesOnlyWhatItWrote(t *testing.T) {
	const foreign = `{"files": ["thesis.tex", "../t.nwk"]}`
	workIn(t, small())
	succeed(t, "infer -o out"+smallInputs)
	write(t, "out/branches.tsv", "edited")
	succeed(t, "infer --force -o out"+smallInputs)
	write(t, "out/thesis.tex", "years of work")
	write(t, "out/summary.json", foreign)
	succeed(t, "infer --force -o out"+smallInputs)
	if after := folder(t, "out"); after["thesis.tex"] != "years of work" || !holds(after, foreign) || !holds(after, "edited") {
		t.Error("a file is lost that rnamf did not write")
	}
}

func TestADanglingLinkIsRefused(t *testing.T) {
	workIn(t, small())
	if err := os.Symlink("nowhere", "out"); err != nil {
		t.Skip(err)
	}
	if o := call(t.Context(), "", strings.Fields("fit --force -o out"+smallInputs)...); o.status != 2 || !strings.Contains(o.stderr, "link") {
		t.Errorf("got %+v", o)
	}
}

func hiddenFiles(t *testing.T, pattern string) []string {
	return fixture.Must(filepath.Glob(pattern))(t)
}

// killOnceSaved starts a run, and kills it when it has a checkpoint.
func killOnceSaved(t *testing.T, binary, line string) {
	command := exec.CommandContext(t.Context(), binary, strings.Fields(line)...)
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error)
	go func() { ended <- command.Wait() }()
	for len(hiddenFiles(t, ".rnamf-*/checkpoint-*/[^p]*")) == 0 {
		select {
		case err := <-ended:
			t.Fatalf("%s ended before it saved anything: %v", line, err)
		case <-time.After(time.Millisecond):
		}
	}
	if err := command.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	if <-ended == nil {
		t.Fatalf("%s ended before the kill", line)
	}
}

func TestKilledRunsResumeToTheSameResult(t *testing.T) {
	binary := build(t)
	for _, line := range []string{
		"fit --example vault", "infer --example stem18 --method gibbs --samples 2000 --draws 2", "compare --example stem18 --samples 2000",
	} {
		workIn(t, nil)
		output(t, binary, strings.Fields(line+" -o whole")...)
		resumes := func(line string) bool {
			said := fixture.Must(exec.CommandContext(t.Context(), binary, strings.Fields(line)...).CombinedOutput())(t)
			return strings.Contains(string(said), "checkpoint")
		}
		untimed := func(name string) map[string]string {
			files := folder(t, name)
			if strings.HasPrefix(line, "compare") { // which says how long each method took
				delete(files, "summary.json")
				delete(files, "report.html")
			}
			return files
		}
		killOnceSaved(t, binary, line+" -o out --checkpoint-every 0.02")
		if !resumes(line+" -o out") || !maps.Equal(untimed("out"), untimed("whole")) {
			t.Errorf("%s does not resume, or gives other files", line)
		}
		killOnceSaved(t, binary, line+" -o other --checkpoint-every 0.02")
		if resumes(line + " -o other --seed 2") {
			t.Errorf("%s takes the checkpoint of other settings", line)
		}
		if left := hiddenFiles(t, ".rnamf-*"); len(left) > 0 {
			t.Errorf("%s leaves %v", line, left)
		}
	}
}

func TestLeftoversOfAKillAreCleared(t *testing.T) {
	binary := build(t)
	workIn(t, nil)
	killOnceSaved(t, binary, "fit --example vault -o out --checkpoint-every 0")
	partial := swap(hiddenFiles(t, ".rnamf-*/checkpoint-*")[0], "checkpoint", "partial")
	if err := os.Mkdir(partial, 0o700); err != nil {
		t.Fatal(err)
	}
	write(t, filepath.Join(partial, "marginals.tsv"), "half a table")
	succeed(t, "infer --example stem18 -o out")
	if left := hiddenFiles(t, ".rnamf-*"); len(left) > 0 {
		t.Errorf("%v are left", left)
	}
}
