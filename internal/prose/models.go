package prose

import (
	"fmt"
	"math"
	"strconv"

	"rnamf/branching"
	"rnamf/fit"
	"rnamf/internal/optim"
	"rnamf/internal/rfam"
)

func (r *Family) stackingHeadline() string {
	switch f := r.Fit; {
	case f.Kind != branching.LowerBound:
		return "The structure has no stacked pairs, so stacking cannot be tested."
	case r.IsSFixed():
		return fmt.Sprintf("s is fixed at %.3g, so stacking is not tested.", r.FittedS())
	case f.Groups != nil:
		return r.stackingOfParts()
	}
	verdict := "These data show no clear effect of stacking."
	if r.Fit.StackingMatters() {
		// P(x) ∝ exp(-2 s E(x))
		verdict = fmt.Sprintf("Stacking matters here: a helix that is 1 kcal/mol more stable is %.2f times as likely.",
			math.Exp(2*r.Fit.SEstimate))
	}
	verdict += fmt.Sprintf(" Its weight s is %.2f, where 0 is no effect and a typical Rfam family has %.2f.",
		r.Fit.SEstimate, rfam.Learned().S.Mode)
	if r.Prediction != nil {
		verdict += " That verdict is circular, since the predicted structure was chosen for its stacks."
	}
	return verdict
}

// stackingFigures gives the numbers behind the headline.
func (r *Family) stackingFigures() string {
	f := r.Fit
	if r.IsSFixed() {
		return ""
	}
	if f.Groups != nil {
		return "Each model is tested for stacking on its own, with the branch lengths taken as known. parts.tsv has the intervals of s.\n"
	}
	text := fmt.Sprintf("The likelihood-ratio statistic against s = 0 is %.1f, where %.2f is needed. ",
		f.StackingStatistic, 2*optim.ProfileDrop)
	text += r.statisticParts()
	text += fmt.Sprintf("s is estimated as %.3f", f.SEstimate)
	if f.Prior != fit.NoPrior {
		text += " with the prior's help"
	}
	text += fmt.Sprintf(", and the data alone give it a 95%% interval of %.3f to %.3f.", f.SInterval[0], f.SInterval[1])
	if f.Params.Stem.S != f.SEstimate {
		text += fmt.Sprintf(" params.json holds %.3f, which maximises the bound.", f.Params.Stem.S)
	}
	return text + "\n"
}

// statisticParts shows why the statistic is not just twice the gain in the table, where it is not.
func (r *Family) statisticParts() string {
	const rounding = 0.1
	f := r.Fit
	pairs := f.Nested[len(f.Nested)-2]
	inTable, fromPrior := 2*(f.Refined-pairs.Refined), 2*(f.LogPrior-pairs.LogPrior)
	if math.Abs(f.StackingStatistic-inTable) < rounding {
		return ""
	}
	text := fmt.Sprintf("That is twice the table's gain (%.1f)", inTable)
	if f.Prior != fit.NoPrior {
		text += fmt.Sprintf(", twice that in the prior of the other parameters (%.1f),", fromPrior)
		inTable += fromPrior
	}
	return text + fmt.Sprintf(" and %.1f for taking the top of the profile, and not the fitted point. ", f.StackingStatistic-inTable)
}

// ModelNote goes under the table of models.
func (r *Family) ModelNote() string {
	if r.Fit.Kind != branching.LowerBound {
		return "Branch lengths are not counted as parameters."
	}
	note := r.stackingFigures() + "With stacking the log-likelihood is a lower bound and the AIC an upper bound; " +
		"the estimate adds the bound's gap. " +
		"Independent sites are not nested in pairs, whose two sites share a rate class. Branch lengths are not counted as parameters."
	if r.Fit.Prior != fit.NoPrior {
		note += " These are likelihoods at the posterior mode. For an AIC that compares with other tools', pass --prior none."
	}
	return note
}

// Models returns the table of models, header first.
func (r *Family) Models() [][]string {
	rows := [][]string{{"model", "log-likelihood", "estimate", "free parameters", "AIC"}}
	for _, e := range r.Fit.Nested {
		logLikelihood, estimate, aic := fmt.Sprintf("%.2f", e.LogLikelihood), "", fmt.Sprintf("%.2f", e.AIC())
		if e.Kind == branching.LowerBound {
			logLikelihood = "≥ " + logLikelihood
			estimate = fmt.Sprintf("≈ %.2f", e.Refined)
			aic = "≤ " + aic
		}
		rows = append(rows, []string{e.Name, logLikelihood, estimate, strconv.Itoa(e.FreeParameters), aic})
	}
	return rows
}
