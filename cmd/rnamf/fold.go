package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/fold"
	"rnamf/internal/app/report"
	"rnamf/internal/load"
)

func (s *session) fold() *cli.Command {
	return &cli.Command{
		Name:  "fold",
		Usage: "predict the consensus structure of an alignment, with a probability for each pair",
		Description: "Examples:\n  rnamf fold -a family.fasta -o family-fold\n" +
			"  rnamf fold --example vault -o vault-fold",
		Flags: slices.Concat(rootlessFlags(), runFlags(), []cli.Flag{numberByFlag(),
			whole(model, "max-span", "pair only columns at most `N` apart, as for a viral genome",
				span[int]{0, 4, 1e9, "any"})}),
		Action: s.runFold,
	}
}

func (s *session) runFold(c *cli.Context) error {
	isNumbered := c.IsSet("number-by")
	files := report.FoldFileNames(true, isNumbered)
	if err := s.begin(c, files); err != nil {
		return err
	}
	options := sequenceOptions(c)
	options.Rootless = true
	draft, err := load.NewDraft(&s.log, options)
	if err == nil && !draft.HasStructure {
		err = fileChoices(c).Check(report.FoldFileNames(false, isNumbered))
	}
	if err = s.admit(c, draft, files, err); err != nil {
		return err
	}
	run := &report.Fold{Data: draft.Data, HasStructure: draft.HasStructure}
	if run.Prediction, err = s.predict(c, draft); err != nil {
		return err
	}
	run.Record = s.record(c)
	return s.finish(c, run.Files(), run.Text(), run.Warnings)
}

// predict folds the sequences of a draft.
func (s *session) predict(c *cli.Context, draft load.Draft) (*report.Prediction, error) {
	settings := fold.Settings{MaxSpan: c.Int("max-span"), Threads: c.Int(threadsFlag)}
	if draft.HasTree {
		settings.Tree = draft.Tree
	}
	m := s.meter(c, "folding", -1)
	defer m.close()
	result, err := fold.Predict(c.Context, draft.Alignment, settings)
	if err != nil {
		return nil, err
	}
	return &report.Prediction{Result: result, Alignment: draft.Alignment}, nil
}

// supplyStructure predicts a structure if the draft has none, and says so.
func (s *session) supplyStructure(c *cli.Context, draft load.Draft) (err error) {
	if draft.HasStructure {
		return nil
	}
	if s.prediction, err = s.predict(c, draft); err != nil {
		return err
	}
	draft.Structure = s.prediction.Structure
	s.log.Note(s.prediction.Notes()...)
	s.warn(s.log.Warnings)
	return nil
}
