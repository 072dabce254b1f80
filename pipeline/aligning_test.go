package pipeline_test

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"

	"rnamf/align"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/prose"
	"rnamf/msa"
	"rnamf/pipeline"
)

func bareInput(t *testing.T, seed uint64) pipeline.Input {
	return pipeline.Input{Alignment: &msa.Alignment{Sequences: simulated.Bare(simulated.Gappy(t, 6, 0.3, seed))}}
}

type savedStates map[string][]byte

func (s savedStates) Load(key string) []byte { return s[key] }
func (savedStates) Due(string) bool          { return false }

func (s savedStates) Save(key string, state []byte) error {
	if key == "alignment" {
		s[key] = state
	}
	return nil
}

func TestASavedJobResumesPastItsAlignment(t *testing.T) {
	saved := savedStates{}
	var results []*pipeline.Result
	var reports []int
	for attempt := range 2 {
		reports = append(reports, 0)
		job := fixture.Must(pipeline.Prepare(bareInput(t, 1), pipeline.Settings{Replicates: 5, Progress: func(p pipeline.Progress) {
			if p.Step == pipeline.Aligning && p.Done > 0 {
				reports[attempt]++
			}
		}}))(t)
		if job.Steps()[0] != pipeline.Aligning {
			t.Fatalf("the steps are %v", job.Steps())
		}
		job.Checkpoint = saved
		results = append(results, fixture.Must(job.Run(t.Context()))(t))
	}
	if reports[0] == 0 || reports[1] > 0 {
		t.Errorf("the aligner reports %v times", reports)
	}
	first, second := results[0], results[1]
	if !reflect.DeepEqual(first.Ancestors(), second.Ancestors()) || !slices.Equal(first.Warnings, second.Warnings) || first.Ancestors()[0].DoubtfulColumns == nil {
		t.Errorf("the jobs give %v and %v", first.Ancestors(), second.Ancestors())
	}
}

func TestAGoalThatCannotAlignSaysSo(t *testing.T) {
	aligned := pipeline.Input{Alignment: simulated.Gappy(t, 4, 0.1, 1)}
	for _, c := range []struct {
		input    pipeline.Input
		settings pipeline.Settings
		want     string
	}{
		{bareInput(t, 1), pipeline.Settings{Goal: pipeline.Infer}, "package align"},
		{aligned, pipeline.Settings{Goal: pipeline.Compare, Realign: true}, "cannot realign"},
		{pipeline.Input{Alignment: aligned.Alignment, AddFile: "more.fasta"}, pipeline.Settings{}, "or add"},
	} {
		if _, err := pipeline.Prepare(c.input, c.settings); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("the error is %v, want %q", err, c.want)
		}
	}
}

func TestAJobAlignsAsThePackageDoesAndLeavesItsInput(t *testing.T) {
	input := bareInput(t, 2)
	want := fixture.Must(align.Sequences(t.Context(), input.Alignment.Sequences, align.Settings{}))(t)
	got := run(t, input, pipeline.Settings{Goal: pipeline.Support})
	if !reflect.DeepEqual(got.Alignment, want.Alignment) || !reflect.DeepEqual(input, bareInput(t, 2)) {
		t.Error("the job aligns in another way, or has changed its input")
	}
}

func TestBareSequencesOfOneLengthDoNotPassUnnoticed(t *testing.T) {
	const length = 80
	truth := simulated.Gappy(t, 10, 0.1, 1)
	reads, gapless := &msa.Alignment{Sequences: simulated.Bare(truth)}, &msa.Alignment{Sequences: simulated.Bare(truth)}
	for row := range truth.Sequences {
		reads.Sequences[row].Bases = reads.Sequences[row].Bases[:length]
		gapless.Sequences[row].Bases = bytes.ReplaceAll(truth.Sequences[row].Bases, []byte{msa.Gap}, []byte("A"))
	}
	for _, goal := range []pipeline.Goal{pipeline.Fit, pipeline.Fold, pipeline.Tree, pipeline.Support} {
		for _, c := range []struct {
			rows               *msa.Alignment
			realigns, isWarned bool
		}{{reads, false, true}, {reads, true, false}, {gapless, false, false}} {
			r := run(t, pipeline.Input{Alignment: c.rows}, pipeline.Settings{Goal: goal, Realign: c.realigns, Replicates: 1})
			if slices.Contains(r.Warnings, prose.SeemsBare) != c.isWarned || (r.Aligned != nil) != c.realigns {
				t.Errorf("%s on %d columns, realigning %v, warns %q", goal, c.rows.Columns(), c.realigns, r.Warnings)
			}
		}
	}
}
