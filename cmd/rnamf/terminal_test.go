package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"rnamf/internal/fixture"
	"rnamf/pipeline"
)

func TestTheReadmesCommandIsBriefAndLeadsOn(t *testing.T) {
	if testing.Short() {
		t.Skip("this takes seconds")
	}
	root := fixture.Must(filepath.Abs("../.."))(t)
	line := regexp.MustCompile(`go run ./cmd/rnamf (.*)`).FindStringSubmatch(read(t, filepath.Join(root, "README.md")))[1]
	workBesideExamples(t, root)
	o := succeed(t, line)
	said := regexp.MustCompile(`(?m)^Step \d.*\n`).ReplaceAllString(o.stdout+o.stderr, "") // which only a slow machine prints
	inOrder := regexp.MustCompile(`(?s)^Note: .*The predicted structure .*The tree .*The ancestor at the root .*\nNext, try: rnamf (.*) > .*\n$`)
	next := inOrder.FindStringSubmatch(said)
	if words := len(strings.Fields(said)); words > 150 || strings.Count(said, "\n") > 10 || strings.Contains(said, "Warning") || next == nil {
		t.Fatalf("it prints %d words:\n%s", words, said)
	}
	if s := summaryOf(t, "ssu-out"); len(s.Warnings) > 0 || len(s.Notes) != 3 {
		t.Errorf("the summary has the warnings %q and the notes %q", s.Warnings, s.Notes)
	}
	for _, later := range []string{next[1], "report ssu-out", "ancestor ssu-out"} {
		o := succeed(t, later)
		if text := o.stdout + o.stderr; strings.Contains(text, "was given") || strings.Contains(text, "Warning") {
			t.Errorf("%s repeats a note:\n%s", later, text)
		}
	}
}

func TestTheStatisticsAreInVerboseAndInTheReport(t *testing.T) {
	workIn(t, nil)
	for command, statistic := range map[string]string{
		"fit --midpoint": "AIC", "tree --replicates 10": "bootstrap replicates", "fold": "The fold uses", "support": "both columns vary",
	} {
		brief := succeed(t, command+" --example stem18 -o out --force").stderr
		verbose := succeed(t, command+" --example stem18 -o out --force --verbose").stderr
		if strings.Contains(brief, statistic) || !strings.Contains(verbose, statistic) {
			t.Errorf("%s says\n%s\nand with --verbose\n%s", command, brief, verbose)
		}
		report := succeed(t, "report out").stdout
		for line := range strings.Lines(verbose) {
			if !regexp.MustCompile(`^(Note|Open|Next)`).MatchString(line) && !strings.Contains(report, line) {
				t.Errorf("the report of %s lacks %q", command, line)
			}
		}
	}
}

func TestEveryNextCommandRuns(t *testing.T) {
	workIn(t, alone(t, 6))
	for _, line := range []string{
		"align -a a.fasta", "fold -a a.fasta", "tree -a a.fasta --replicates 4", "support -a a.fasta", "simulate -t t.nwk -s s.dbn",
		"infer" + smallInputs, "infer --only tree.nwk" + smallInputs,
	} {
		said := succeed(t, line+" -o out --force").stderr
		next := regexp.MustCompile(`\nNext, try: rnamf ([^>\n]*)(> \S+)?\n$`).FindStringSubmatch(said)
		if err := os.RemoveAll("out-fit"); err != nil || next == nil {
			t.Fatalf("%s says %s", line, said)
		}
		succeed(t, next[1])
	}
	if got := shellPath("-it's here"); got != `'./-it'\''s here'` {
		t.Errorf("an odd path is written as %s", got)
	}
}

func TestNotesOfEarlierReleasesAreNotRepeatedAndQuietRunsHaveNone(t *testing.T) {
	workIn(t, small())
	if said := succeed(t, "infer -q -a a.fasta -s s.dbn --midpoint -o out").stderr; said != "" {
		t.Errorf("a quiet run says %q", said)
	}
	old := swap(read(t, "out/summary.json"), `"command"`, `"was"`, `"warnings": []`, `"warnings": ["No tree was given, so", "It did not converge."]`)
	write(t, "out/summary.json", old)
	if said := succeed(t, "ancestor out -q").stderr; said != "Warning: It did not converge.\n" {
		t.Errorf("an old folder gives %q", said)
	}
}

// lineWatch passes on the first line that it is given.
type lineWatch struct {
	once  sync.Once
	first chan string
}

func (w *lineWatch) Write(text []byte) (int, error) {
	w.once.Do(func() { w.first <- string(text) })
	return len(text), nil
}

func TestALogIsToldWhichStepOfHowManyTakesLong(t *testing.T) {
	workIn(t, alone(t, 6))
	job := fixture.Must(pipeline.Prepare(pipeline.Input{AlignmentFile: "a.fasta", StructureFile: "s.dbn"}, pipeline.Settings{}))(t)
	if !slices.Equal(job.Steps()[len(job.Steps())-3:], []pipeline.Step{pipeline.Searching, pipeline.Fitting, pipeline.Inferring}) {
		t.Fatalf("the steps are %q", job.Steps())
	}
	watch := &lineWatch{first: make(chan string, 1)}
	steps := newStepMeter(&session{stderr: watch, patience: time.Millisecond}, job)
	steps.show(pipeline.Progress{Step: pipeline.Fitting, Done: 0.25})
	line := <-watch.first
	steps.close()
	if want := fmt.Sprintf("Step %d of %d: fitting", len(job.Steps())-1, len(job.Steps())+1); !strings.HasPrefix(line, want) ||
		steps.meter.line() != want+", 25%" {
		t.Errorf("the log has %q, and then %q", line, steps.meter.line())
	}
}

func TestOnlyAGivenTreeIsWarnedOfForItsRoot(t *testing.T) {
	workIn(t, small())
	built, given := succeed(t, "infer -a a.fasta -s s.dbn -o built").stderr, succeed(t, "infer -o given"+smallInputs).stderr
	if strings.Contains(built, "Warning") || !strings.Contains(built, "Note: No root") || !strings.Contains(built, "tree is unrooted") ||
		!strings.Contains(given, "Warning: The tree looks unrooted") {
		t.Errorf("a built tree gives\n%s\nand a given one\n%s", built, given)
	}
}
