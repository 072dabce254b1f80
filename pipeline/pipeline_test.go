package pipeline_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"rnamf/branching"
	"rnamf/fit"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/load"
	"rnamf/msa"
	"rnamf/pipeline"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

const threeHairpins = "..((((((((....))))))))...((((((.......))))))......(((((((.....)))))))..."

// evolved returns a family whose structure is easy to find.
func evolved(t *testing.T, tips int, seed uint64) *rnamodel.Data {
	params := fixture.RichParams()
	params.Stem.PairCost.Mismatch = 2.5
	params.Stem.Alpha = nil
	return simulated.Family(t, params, threeHairpins, tips, 0.12, seed)
}

func run(t *testing.T, input pipeline.Input, settings pipeline.Settings) *pipeline.Result {
	t.Helper()
	return fixture.Must(pipeline.Run(t.Context(), input, settings))(t)
}

// distinct returns so many different rows.
func distinct(rows, columns int) *msa.Alignment {
	a := &msa.Alignment{}
	for k := range rows {
		bases := []byte(strings.Repeat("A", columns))
		for digit := range 8 {
			bases[digit] = rnamodel.Bases[k>>(2*digit)&3]
		}
		a.Sequences = append(a.Sequences, msa.Sequence{Name: fmt.Sprint("t", k), Bases: bases})
	}
	return a
}

func TestAStepIsLeftOutIfItsResultIsGiven(t *testing.T) {
	d := evolved(t, 5, 1)
	a := load.AlignmentOf(d)
	type steps = []pipeline.Step
	for _, c := range []struct {
		input    pipeline.Input
		settings pipeline.Settings
		want     steps
	}{
		{pipeline.Input{Alignment: a}, pipeline.Settings{Midpoint: true},
			steps{pipeline.Screening, pipeline.Folding, pipeline.Searching, pipeline.Fitting, pipeline.Rooting, pipeline.Inferring}},
		{pipeline.Input{Alignment: a, Structure: d.Structure}, pipeline.Settings{}, steps{pipeline.Searching, pipeline.Fitting, pipeline.Inferring}},
		{pipeline.Input{Alignment: a, Tree: d.Tree}, pipeline.Settings{},
			steps{pipeline.Screening, pipeline.Folding, pipeline.Fitting, pipeline.Inferring}},
		{pipeline.Input{Alignment: distinct(1001, 8)}, pipeline.Settings{},
			steps{pipeline.Screening, pipeline.Folding, pipeline.Joining, pipeline.Fitting, pipeline.Inferring}},
		{pipeline.Input{Example: "stem18"}, pipeline.Settings{Goal: pipeline.Infer}, steps{pipeline.Inferring}},
		{pipeline.Input{Example: "stem18"}, pipeline.Settings{Goal: pipeline.Tree}, steps{pipeline.Searching, pipeline.Fitting}},
		{pipeline.Input{Example: "stem18"}, pipeline.Settings{Goal: pipeline.Fold}, steps{pipeline.Folding}},
		{pipeline.Input{Alignment: a}, pipeline.Settings{Goal: pipeline.Support},
			steps{pipeline.Screening, pipeline.Joining, pipeline.TestingPairs, pipeline.Folding}},
	} {
		if got := fixture.Must(pipeline.Prepare(c.input, c.settings))(t).Steps(); !slices.Equal(got, c.want) {
			t.Errorf("the steps are %q, want %q", got, c.want)
		}
	}
}

func TestLimitsAreMetBeforeTheFirstStep(t *testing.T) {
	for what, c := range map[string]struct {
		a        *msa.Alignment
		settings pipeline.Settings
	}{
		"sequences to join":      {distinct(5200, 8), pipeline.Settings{}},
		"sequences to search":    {distinct(5200, 8), pipeline.Settings{Goal: pipeline.Tree}},
		"sequences to test":      {distinct(5200, 8), pipeline.Settings{Goal: pipeline.Support}},
		"columns to fold":        {distinct(4, 6500), pipeline.Settings{}},
		"draws of the last step": {distinct(40, 500), pipeline.Settings{Inference: rna.Settings{Draws: 1e6}}},
	} {
		job, err := pipeline.Prepare(pipeline.Input{Alignment: c.a}, c.settings)
		if !errors.Is(err, branching.ErrTooLarge) {
			t.Errorf("too many %s give the error %v", what, err)
		}
		if _, err := job.Run(t.Context()); err == nil {
			t.Errorf("with too many %s the job runs all the same", what)
		}
	}
	copies := distinct(5200, 8)
	for k := range copies.Sequences {
		copies.Sequences[k].Bases = copies.Sequences[k%10].Bases
	}
	if _, err := pipeline.Prepare(pipeline.Input{Alignment: copies}, pipeline.Settings{}); err != nil {
		t.Errorf("copies count towards a limit: %v", err)
	}
}

func TestBadValuesAreRefusedWithTheCause(t *testing.T) {
	rows := func(name, bases string) *msa.Alignment {
		return &msa.Alignment{Sequences: []msa.Sequence{{Name: "a", Bases: []byte("GAAC")}, {Name: name, Bases: []byte(bases)}}}
	}
	sound := rows("b", "GCAC")
	unnamed := fixture.Must(tree.Parse("(a,b);"))(t)
	unnamed.Nodes[0].Name = ""
	cohn := rnamodel.CohnParams()
	for want, input := range map[string]pipeline.Input{
		"no alignment is given":     {},
		"it has no sequences":       {Alignment: &msa.Alignment{}},
		"at least two sequences":    {Alignment: distinct(1, 8)},
		`"b" has 3`:                 {Alignment: rows("b", "G-C")},
		`has 'T' in column 2`:       {Alignment: rows("b", "GTAC")},
		"no name of their own":      {Alignment: rows("a", "GCAC")},
		"both as a value":           {Alignment: sound, AlignmentFile: "a.fasta"},
		"structure has 3 columns":   {Alignment: sound, Structure: rnamodel.Structure{2, -1, 0}},
		"site 1 is one-sided":       {Alignment: sound, Structure: rnamodel.Structure{9, -1, -1, -1}},
		"the tree has no branch":    {Alignment: sound, Tree: &tree.Tree{}},
		"nodes have no name":        {Alignment: sound, Tree: unnamed},
		"only the exponential rate": {Alignment: sound, Params: &cohn},
	} {
		if _, err := pipeline.Prepare(input, pipeline.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
	if _, err := pipeline.Prepare(pipeline.Input{Alignment: sound}, pipeline.Settings{Goal: "dream"}); err == nil {
		t.Error("an unknown goal is taken")
	}
}

func TestAncestorsAreInferredUnderTheFitAndValuesAreLeftAlone(t *testing.T) {
	d, untouched := evolved(t, 6, 1), evolved(t, 6, 1)
	a := load.AlignmentOf(d)
	a.Sequences[0].Description = "Mus musculus"
	r := run(t, pipeline.Input{Alignment: a, Structure: d.Structure, Tree: d.Tree}, pipeline.Settings{})
	if !reflect.DeepEqual(d, untouched) {
		t.Error("the values were changed")
	}
	fitted := fixture.Must(fit.RNA(t.Context(), d, rnamodel.DefaultParams(), fit.Settings{Model: fit.General}))(t)
	want := fixture.Must(rna.Infer(t.Context(), load.OnTree(d, fitted.Tree), fitted.Params, rna.Settings{}))(t)
	if r.Tree.Newick() != fitted.Tree.Newick() || r.Posterior.LogLikelihood != want.LogLikelihood || r.Fold != nil || r.Search != nil {
		t.Errorf("the bound is %v on %s, want %v", r.Posterior.LogLikelihood, r.Tree.Newick(), want.LogLikelihood)
	}
	for _, found := range r.Ancestors() {
		if sequence := want.Sequence(r.Tree.Find(found.Node)); found.Likeliest != string(sequence) {
			t.Errorf("%s is %s, want %s", found.Node, found.Likeliest, sequence)
		}
	}
	root := r.Ancestors()[0]
	root.Warnings = []string{`The name "musculus" is taken for t1 (Mus musculus).`}
	if top := fixture.Must(r.Ancestor("musculus,t6"))(t); !reflect.DeepEqual(top, root) {
		t.Errorf("the ancestor of the first tip and the last is %+v", top)
	}
	if _, err := r.Ancestor("t2"); err == nil {
		t.Error("a tip is taken for an ancestor")
	}
}

func TestAStoppedJobGoesOnFromItsStep(t *testing.T) {
	input := pipeline.Input{Alignment: load.AlignmentOf(evolved(t, 5, 2))}
	ctx, stop := context.WithCancel(t.Context())
	var started []pipeline.Step
	settings := pipeline.Settings{Replicates: 8, Progress: func(p pipeline.Progress) {
		started = slices.Compact(append(started, p.Step))
		if p.Step == pipeline.Fitting {
			stop()
		}
	}}
	job := fixture.Must(pipeline.Prepare(input, settings))(t)
	all := job.Steps()
	if _, err := job.Run(ctx); !errors.Is(err, context.Canceled) || job.Search == nil || job.Steps()[0] != pipeline.Fitting {
		t.Fatalf("the error is %v, with the steps %q left", err, job.Steps())
	}
	if _, err := job.Findings(t.Context()); err == nil || job.Ancestors() != nil {
		t.Error("there are findings or ancestors before any inference")
	}
	got := fixture.Must(job.Run(t.Context()))(t)
	want := run(t, input, pipeline.Settings{Replicates: 8, Seed: new(uint64(1))})
	if !slices.Equal(started, all) || !reflect.DeepEqual(got.Ancestors(), want.Ancestors()) || !slices.Equal(got.Warnings, want.Warnings) {
		t.Errorf("after the steps %q the job ends with other results", started)
	}
}
