package main

import (
	"errors"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/fit"
	"rnamf/internal/app/report"
	"rnamf/internal/engine"
	"rnamf/internal/findings"
	"rnamf/internal/numeric/memory"
	"rnamf/pipeline"
	"rnamf/rna"
)

// A command that lacks one of these flags gets its zero value, which is the default.

func inputOf(c *cli.Context) pipeline.Input {
	return pipeline.Input{
		AlignmentFile: c.String("alignment"), StructureFile: c.String("structure"), TreeFile: c.String("tree"),
		ParamsFile: c.String("params"), Example: c.String("example"), Family: c.String("family"), Reference: c.String("reference"),
		TreeIndex: c.Int("tree-index"), Prune: c.Bool("prune"), Scale: c.Float64("scale"), AddFile: c.String("add"),
		ConstraintFile: c.String(constraintFlag), KeepFile: c.String("keep"), Exclude: c.String("exclude"),
		Partitions: c.String(partitionsFlag), Unpaired: c.StringSlice("unpaired"), Codons: c.StringSlice("codons"),
		Share: c.StringSlice("share"),
	}
}

func settingsOf(c *cli.Context, goal pipeline.Goal) pipeline.Settings {
	settings := pipeline.Settings{
		Goal: goal, Outgroup: c.String("outgroup"), Midpoint: c.Bool("midpoint"), NumberBy: c.String("number-by"),
		Realign: c.Bool("realign"),
		Seed:    new(c.Uint64("seed")), Threads: c.Int(threadsFlag), MaxSpan: c.Int("max-span"), Replicates: c.Int(replicatesFlag),
		Model: fit.Model(c.String("model")), Fix: c.StringSlice("fix"), Tolerance: c.Float64("tolerance"),
		Stacking: ifSet(c, stackingFlag), Kappa: ifSet(c, "kappa"), JoinInserts: ifSet(c, joinFlag),
		Inference: rna.Settings{
			Method: rna.Method(c.String("method")), Unit: rna.Unit(c.String("unit")), Points: c.Int("points"), Full: c.Bool("full"),
			MaxSweeps: c.Int("max-sweeps"), Restarts: c.Int("restarts"), Refine: c.Bool("refine"),
			Chains: c.Int("chains"), BurnIn: c.Int("burn-in"), Draws: c.Int("draws"),
			EndGapsAreDeletions: c.String("end-gaps") == "deletions", StartFromMeanField: c.String("start") == "meanfield",
		},
	}
	if c.IsSet("prior") {
		settings.Prior = fit.Prior(c.String("prior"))
	}
	if c.IsSet("samples") {
		settings.Inference.Samples = c.Int("samples")
	}
	return settings
}

// fileNames lists what a command writes, which may depend on whether it is given a structure.
type fileNames func(hasStructure bool) []string

// andPrediction is for a command that saves the structure that it had to predict.
func andPrediction(files []string) fileNames {
	return func(hasStructure bool) []string {
		if hasStructure {
			return files
		}
		return withPrediction(files)
	}
}

func addedByFlags(c *cli.Context) (files []string) {
	if c.IsSet(partitionsFlag) {
		files = append(files, report.PartsName)
	}
	switch {
	case !c.IsSet(constraintFlag):
	case c.Bool(compareFlag):
		files = append(files, report.RivalsName)
	case c.Command.Name == "tree" || !c.IsSet("tree"): // a fit only checks a given tree against it
		files = append(files, report.ConstraintFileNames...)
	}
	return files
}

// runJob tells every fault of the inputs and of the output folder at once, and else does the work.
func (s *session) runJob(c *cli.Context, goal pipeline.Goal, files fileNames) (*pipeline.Result, *report.Record, error) {
	possible := slices.Concat(files(true), files(false), report.AlignmentFileNames, addedByFlags(c))
	slices.Sort(possible)
	if err := s.begin(c, slices.Compact(possible)); err != nil {
		return nil, nil, err
	}
	input, settings := inputOf(c), settingsOf(c, goal)
	input.Stdin = s.stdin
	keepsAncestors := report.Command(goal).HasAncestors()
	if file, err := os.Stat(input.AlignmentFile); err == nil && keepsAncestors { // so that reading it has huge pages too
		memory.Expect(engine.GuessResultBytes(file.Size()))
	}
	settings.Progress = func(p pipeline.Progress) { s.steps.show(p) }
	job, err := pipeline.Prepare(input, settings)
	if job.Alignment != nil {
		written := slices.Concat(files(job.GivenStructure != nil), addedByFlags(c))
		if err != nil || slices.Contains(job.Steps(), pipeline.Aligning) {
			written = slices.Concat(written, report.AlignmentFileNames)
		}
		err = errors.Join(err, fileChoices(c).Check(written))
	}
	s.note(job.Notes)
	s.warn(s.log.Warnings, job.Warnings)
	if err != nil || s.outErr != nil {
		return nil, nil, asUsage(errors.Join(err, s.outErr))
	}
	if keepsAncestors {
		memory.Expect(engine.GuessResultBytes(int64(len(job.Alignment.Sequences) * job.Alignment.Columns())))
	}
	record := s.record(c, report.Command(goal))
	record.Title = job.Title
	for _, source := range job.Sources {
		record.Inputs = append(record.Inputs, report.Source(source))
	}
	job.Checkpoint = s.checkpoint(c, record.Inputs)
	s.steps = newStepMeter(s, job)
	result, err := job.Run(c.Context)
	if err != nil {
		return nil, nil, err
	}
	s.steps.show(pipeline.Progress{Step: writing, Done: -1})
	record.Notes = job.Notes
	record.Warnings = slices.Concat(record.Warnings, job.Warnings)
	if result.Aligned != nil {
		record.SetAligned(&findings.Alignment{
			Result: result.Aligned, Structure: result.Structure, Prediction: findings.NewPrediction(result.Fold, result.Alignment),
		})
	}
	record.Parts = findings.NewParts(result.Parts, result.Alignment, result.Structure, result.Params)
	record.Parts.AddFit(result.Fit)
	record.Parts.AddPosterior(result.Posterior)
	return result, record, nil
}
