package pipeline

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/fit"
	"rnamf/fold"
	"rnamf/internal/findings"
	"rnamf/internal/format/pairing"
	"rnamf/internal/load"
	"rnamf/internal/prose"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/support"
	"rnamf/tree"
	"rnamf/treesearch"
)

var (
	alignRows       = step{Step: Aligning, isNeeded: awaitsAlignment, check: (*Job).checkAlign, run: (*Job).align}
	doubtColumns    = step{Step: Screening, isNeeded: mayBeBare, run: (*Job).doubtColumns}
	predict         = step{Step: Folding, check: (*Job).checkFold, run: (*Job).predict}
	supplyStructure = step{Step: Folding, check: (*Job).checkFold, run: (*Job).supplyStructure}
	predictToDraw   = step{Step: Folding, run: (*Job).predictToDraw}
	join            = step{Step: Joining, check: (*Job).checkJoin, run: (*Job).join}
	search          = step{Step: Searching, check: (*Job).checkSearch, run: (*Job).search}
	supplyTree      = step{Step: Searching, check: (*Job).checkSearch, run: (*Job).supplyTree}
	fitAll          = step{Step: Fitting, check: (*Job).checkFit, run: (*Job).fit}
	fitLengths      = step{Step: Fitting, check: (*Job).checkFit, run: (*Job).fitLengths}
	findRivals      = step{Step: Searching, check: (*Job).checkSearch, run: (*Job).findRivals}
	root            = step{Step: Rooting, run: (*Job).root}
	infer           = step{Step: Inferring, check: (*Job).checkInference, run: (*Job).infer}
	compare         = step{Step: Sampling, check: (*Job).checkComparison, run: (*Job).compare}
	compareTrees    = step{Step: ComparingTrees, check: (*Job).checkRivals, run: (*Job).compareTrees}
	testPairs       = step{Step: TestingPairs, check: (*Job).checkSupport, run: (*Job).testPairs}
)

func (j *Job) fold(ctx context.Context) (*findings.Prediction, error) {
	if err := j.checkFold(); err != nil { // on the rows as they may since have been aligned
		return nil, load.AsFault(err)
	}
	folded, err := fold.Predict(ctx, j.Alignment, j.foldSettings())
	if err != nil {
		return nil, err
	}
	j.Fold = folded
	j.Structure = folded.Structure
	return findings.NewPrediction(folded, j.Alignment), nil
}

func (j *Job) predict(ctx context.Context) error {
	prediction, err := j.fold(ctx)
	if err == nil {
		j.log.Warn(prose.FoldDoubts(prediction)...)
	}
	return err
}

// supplyStructure hands its prediction on to the later steps.
func (j *Job) supplyStructure(ctx context.Context) error {
	prediction, err := j.fold(ctx)
	if err != nil {
		return err
	}
	pairing.AddLayer(j.Structure, j.data.Structure) // the genes that came with their own
	j.data.Structure = j.Structure
	j.log.Note(prose.Predicted(prediction))
	j.log.Warn(prose.FoldDoubts(prediction)...)
	return nil
}

// predictToDraw is for a picture, without which the results still stand.
func (j *Job) predictToDraw(ctx context.Context) error {
	err := j.predict(ctx)
	if errors.Is(err, branching.ErrTooLarge) {
		j.log.Warn("The alignment is too long to fold, so no structure is predicted for the page.")
		return nil
	}
	return err
}

func (j *Job) moveTo(data *rnamodel.Data, err error) error {
	if err == nil {
		j.data = data
		j.Tree = data.Tree
	}
	return err
}

func (j *Job) join(context.Context) error {
	if j.settings.Goal == Fit {
		j.log.Note(fmt.Sprintf("fit searches for a tree of at most %d distinct sequences.", mostSearched))
	}
	return j.moveTo(j.draft.Joined())
}

func (j *Job) findTree(ctx context.Context) (err error) {
	j.Search, err = treesearch.Search(ctx, j.Alignment, j.Structure, j.searchSettings())
	if err == nil && !j.Search.Converged {
		j.log.Warn(unsettledTree)
	}
	return err
}

const unsettledTree = "The fit of the parameters for the tree did not converge, so its likelihoods and supports are less sure."

func (j *Job) search(ctx context.Context) error {
	if err := j.findTree(ctx); err != nil {
		return err
	}
	return j.moveTo(j.draft.On(j.Search.Tree))
}

func (j *Job) supplyTree(ctx context.Context) error {
	if err := j.findTree(ctx); err != nil {
		return err
	}
	j.log.Note("No tree was given, so one is estimated.")
	return j.moveTo(j.draft.On(j.Search.Tree))
}

func (j *Job) fit(ctx context.Context) error {
	return j.fitFrom(ctx, j.params.For(j.data), j.fitSettings())
}

func (j *Job) fitFrom(ctx context.Context, start rnamodel.Params, settings fit.Settings) (err error) {
	j.Fit, err = fit.RNA(ctx, j.data, start, settings)
	if err != nil {
		return err
	}
	if j.settings.Goal == Tree && !j.Fit.Converged { // the fit's other warnings are about what a tree does not show
		j.log.Warn("The fit of the branch lengths did not converge, so they are less sure.")
	}
	j.Params = j.Fit.Params
	return j.moveTo(load.OnTree(j.data, j.Fit.Tree), nil)
}

// mostStackedCells is the distinct sequences times filled columns up to which a fit with stacking takes under about half a second.
const mostStackedCells = 4000

// fitLengths gives a small family the tree that a fit would. For a larger one it leaves out stacking, which hardly moves a length
// there and would take most of the time. It keeps the lengths of the search if that has fitted parts, or has only placed sequences.
func (j *Job) fitLengths(ctx context.Context) error {
	if j.Parts != nil || j.Search.MostlyPlaced {
		j.Params = j.Search.Params
		return nil
	}
	filled := floats.Count(func(share float64) bool { return share > 0 }, j.data.Occupancy())
	if j.Search.Distinct*filled <= mostStackedCells {
		return j.fit(ctx)
	}
	settings := j.fitSettings()
	settings.PairsOnly = true
	start := j.Search.Params
	if len(settings.Fix) > 0 { // at the given values
		start = j.params.For(j.data)
	}
	return j.fitFrom(ctx, start, settings)
}

// findRivals sets the best tree without the constraint against the best with it. A few replicates help to find that.
func (j *Job) findRivals(ctx context.Context) error {
	const replicates = 16
	j.settings.Replicates = replicates
	if err := j.findTree(ctx); err != nil {
		return err
	}
	j.draft.Rivals = []*tree.Tree{j.Search.Cost.Unconstrained, j.Search.Likeliest.Tree}
	return nil
}

func (j *Job) root(context.Context) error {
	rooted, err := load.Rooting{Midpoint: true}.Root(&j.log, j.Tree, j.Tree)
	if err != nil {
		return err
	}
	return j.moveTo(load.OnTree(j.data, rooted), nil)
}

// settleParams takes the given ones, unless a fit has replaced them.
func (j *Job) settleParams() {
	if j.Fit != nil {
		return
	}
	j.Params = j.params.For(j.data)
	if j.params.IsDefault() {
		j.log.Note("The parameters are the yu-thorne defaults, not fitted to these data. " +
			"`rnamf fit` estimates them, and `--params rfam` takes those of a typical Rfam family.")
	}
}

func (j *Job) infer(ctx context.Context) (err error) {
	j.settleParams()
	j.Posterior, err = rna.Infer(ctx, j.data, j.Params, j.inferenceSettings())
	if err == nil {
		j.log.Warn(j.words().Doubts()...)
	}
	return err
}

func (j *Job) compare(ctx context.Context) (err error) {
	j.settleParams()
	j.Comparison, err = rna.Compare(ctx, j.data, j.Params, j.inferenceSettings())
	if err != nil {
		return err
	}
	j.Posterior = j.Comparison.MeanField
	j.log.Warn(j.words().Doubts()...)
	return nil
}

func (j *Job) compareTrees(ctx context.Context) (err error) {
	j.Rivals, err = treesearch.Compare(ctx, j.Alignment, j.Structure, j.draft.Rivals, j.searchSettings())
	if err != nil {
		return err
	}
	j.Params = j.Rivals.Params
	if !j.Rivals.Converged {
		j.log.Warn(unsettledTree)
	}
	return nil
}

func (j *Job) testPairs(ctx context.Context) (err error) {
	settings := support.Settings{Seed: *j.settings.Seed, Threads: j.settings.Threads, Progress: j.advance}
	j.Support, err = support.Test(ctx, j.data, settings)
	if err != nil {
		return err
	}
	if !j.Support.Converged {
		j.log.Warn("The fit of the branch lengths did not converge, so the E-values are less sure.")
	}
	return j.moveTo(load.OnTree(j.data, j.Support.Tree), nil)
}
