package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"rnamf/branching"
	"rnamf/fit"
	"rnamf/internal/format/names"
	"rnamf/internal/load"
	"rnamf/internal/preset"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// Job is a family whose inputs are sound, and the steps that it needs.
type Job struct {
	// Result is what is known so far: at first what was read, and then what each step has found.
	Result
	// Checkpoint, if set before Run, lets a job that was stopped go on from near where it was.
	Checkpoint branching.Checkpoint

	settings Settings
	log      load.Log
	draft    load.Draft
	params   preset.Params
	data     *rnamodel.Data // on the latest tree, or on a star until there is one
	steps    []step         // that are still to run
}

// Prepare reads the inputs, and reports all their faults at once. It also refuses what is over the limit of any step,
// with an error that wraps branching.ErrTooLarge. The job comes even with an error, for the sake of its Warnings.
func Prepare(input Input, settings Settings) (*Job, error) {
	settings.Goal = cmp.Or(settings.Goal, Fit)
	settings.Model = cmp.Or(settings.Model, fit.General)
	settings.Seed = cmp.Or(settings.Seed, new(uint64(1)))
	j := &Job{settings: settings, log: load.Log{Stdin: input.Stdin}}
	defer j.publish()
	plan, isKnown := plans[settings.Goal]
	if !isKnown {
		return j, fmt.Errorf("there is no goal %q", settings.Goal)
	}
	if settings.Realign && !plan.aligns() || input.AddFile != "" && settings.Goal != Align {
		return j, fmt.Errorf("the goal %q cannot realign or add sequences; do that with the goal %q", settings.Goal, Align)
	}
	if err := plan.refuse(input, settings.Goal); err != nil {
		return j, err
	}
	if err := errors.Join(j.read(input, plan), fit.CheckFix(settings.Model, settings.Fix)); err != nil {
		return j, err
	}
	if err := errors.Join(j.checkParams(), j.checkConstraint()); err != nil {
		return j, err
	}
	steps := slices.DeleteFunc(slices.Clone(plan.steps), func(s step) bool { return s.isNeeded != nil && !s.isNeeded(j) })
	for _, s := range steps {
		if s.check == nil {
			continue
		}
		if err := s.check(j); err != nil {
			return j, err
		}
	}
	j.steps = steps
	return j, nil
}

func (j *Job) read(input Input, plan plan) error {
	s := j.settings
	choice := preset.Choice{
		Name: input.ParamsFile, Value: input.Params, Stacking: s.Stacking, Kappa: s.Kappa, JoinInserts: s.JoinInserts,
	}
	var paramsErr error
	j.params, paramsErr = choice.Read(&j.log)
	options := load.Options{
		Alignment: input.AlignmentFile, Structure: input.StructureFile, Tree: input.TreeFile, Example: input.Example,
		Values: load.Values{Alignment: input.Alignment, Structure: input.Structure, Tree: input.Tree},
		Family: input.Family, Reference: input.Reference, TreeIndex: input.TreeIndex, Prune: input.Prune, Scale: input.Scale,
		Params: j.params.Params, Rooting: load.Rooting{Outgroup: s.Outgroup, Midpoint: s.Midpoint},
		Aligning:   load.Aligning{Aligns: plan.aligns(), Realigns: s.Realign, Added: input.AddFile},
		Constraint: input.ConstraintFile, Keep: input.KeepFile, Dividing: load.Dividing{
			Exclude: input.Exclude, Partitions: input.Partitions, Unpaired: input.Unpaired, Codons: input.Codons, Share: input.Share,
		},
	}
	if plan.options != nil {
		plan.options(&options, s)
	}
	draft, err := load.NewDraft(&j.log, options)
	if err != nil {
		return errors.Join(err, paramsErr)
	}
	return errors.Join(paramsErr, j.adopt(draft))
}

func (j *Job) adopt(draft load.Draft) error {
	j.draft = draft
	j.data = j.draft.Data
	j.Title = j.draft.Title()
	j.Alignment = j.draft.Alignment
	j.Parts = j.data.Parts
	j.Constraint = j.draft.Constraint
	if j.draft.HasStructure {
		j.GivenStructure = j.data.Structure
		j.Structure = j.data.Structure
	}
	if j.draft.HasTree {
		j.Tree = j.data.Tree
	}
	return j.findNumbering()
}

func (j *Job) findNumbering() error {
	if j.settings.NumberBy == "" {
		return nil
	}
	finder := names.Tips(j.data.Tree)
	tip, err := finder.One(j.settings.NumberBy)
	if err != nil {
		return fmt.Errorf("--number-by: %w", err)
	}
	j.NumberedBy = &msa.Sequence{Name: j.data.Tree.Nodes[tip].Name, Bases: j.data.Rows[tip]}
	j.log.Note(finder.Notes...)
	return nil
}

// publish brings the result up to date with the log.
func (j *Job) publish() {
	j.Warnings = slices.Clone(j.log.Warnings)
	j.Notes = slices.Clone(j.log.Notes)
	for _, source := range j.log.Sources[len(j.Sources):] {
		j.Sources = append(j.Sources, Source(source))
	}
}

// Steps returns those that are still to run, in their order.
func (j *Job) Steps() (names []Step) {
	for _, s := range j.steps {
		names = append(names, s.Step)
	}
	return names
}

// Run takes the steps in turn. After an error, another call goes on from the step that failed.
func (j *Job) Run(ctx context.Context) (*Result, error) {
	if j.steps == nil {
		return nil, errors.New("the job was not prepared without an error")
	}
	for ; len(j.steps) > 0; j.steps = j.steps[1:] {
		j.tell(unknownShare, "")
		err := j.steps[0].run(j, ctx)
		j.publish()
		if err != nil {
			return nil, err
		}
	}
	return &j.Result, nil
}

const unknownShare = -1

func (j *Job) tell(done float64, status string) {
	if j.settings.Progress != nil {
		j.settings.Progress(Progress{j.steps[0].Step, done, status})
	}
}

func (j *Job) advance(done float64) { j.tell(done, "") }
