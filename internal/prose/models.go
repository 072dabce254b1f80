package prose

import (
	"fmt"
	"math"
	"strconv"

	"rnamf/branching"
	"rnamf/fit"
	"rnamf/internal/format/textio"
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
	if r.Prediction != nil {
		verdict += " That test is circular, since the predicted structure was chosen for its stacks."
	}
	return verdict
}

// stackingFigures gives the numbers behind the headline.
func (r *Family) stackingFigures() []string {
	f := r.Fit
	if r.IsSFixed() {
		return nil
	}
	if f.Groups != nil {
		return []string{"Each model is tested for stacking on its own, with the branch lengths taken as known. " +
			"parts.tsv has the intervals of s."}
	}
	weight := fmt.Sprintf("The weight of stacking, s, is estimated as %.3f", f.SEstimate)
	if f.Prior != fit.NoPrior {
		weight += " with the prior's help"
	}
	weight += fmt.Sprintf(". 0 is no effect, and a typical Rfam family has %.2f. The data alone give a 95%% interval of %.3f to %.3f.",
		rfam.Learned().S.Mode, f.SInterval[0], f.SInterval[1])
	if f.Params.Stem.S != f.SEstimate {
		weight += fmt.Sprintf(" params.json holds %.3f, which maximises the bound.", f.Params.Stem.S)
	}
	test := fmt.Sprintf("The likelihood-ratio statistic against s = 0 is %.1f, where %.2f is needed.", f.StackingStatistic, 2*optim.ProfileDrop)
	return []string{weight, test + r.statisticParts()}
}

// statisticParts shows why the statistic is not just twice the gain over the model without stacking, where it is not.
func (r *Family) statisticParts() string {
	const rounding = 0.05
	f := r.Fit
	pairs := f.Nested[len(f.Nested)-2]
	gain, fromPrior := 2*(f.Refined-pairs.Refined), 0.0
	if f.Prior != fit.NoPrior {
		fromPrior = 2 * (f.LogPrior - pairs.LogPrior)
	}
	text := ""
	if math.Abs(fromPrior) >= rounding {
		text += fmt.Sprintf(" The prior on the other parameters adds %.1f.", fromPrior)
	}
	if rest := f.StackingStatistic - gain - fromPrior; math.Abs(rest) >= rounding {
		text += fmt.Sprintf(" Taking the s that the data favour most adds %.1f.", rest)
	}
	if text == "" {
		return ""
	}
	return fmt.Sprintf(" Twice the gain in log-likelihood is %.1f.", gain) + text
}

// ModelNotes go under the table of models.
func (r *Family) ModelNotes() []string {
	const lengths = "Branch lengths are not counted as parameters."
	if r.Fit.Kind != branching.LowerBound {
		return []string{lengths}
	}
	notes := append(r.stackingFigures(), "With stacking the log-likelihood is a lower bound, and the AIC an upper bound. "+lengths+
		" Independent sites are not nested in pairs, whose two sites share a rate class.")
	if r.Fit.Prior != fit.NoPrior {
		notes = append(notes, "The parameters were fitted with a prior. For an AIC that compares with other tools', pass --prior none.")
	}
	return notes
}

// modelSentences says what the table of models does.
func (r *Family) modelSentences() (sentences []string) {
	for _, e := range r.Fit.Nested {
		scores := fmt.Sprintf("%.2f and an AIC of %.2f", e.LogLikelihood, e.AIC())
		if e.Kind == branching.LowerBound {
			scores = fmt.Sprintf("at least %.2f (about %.2f) and an AIC of at most %.2f", e.LogLikelihood, e.Refined, e.AIC())
		}
		sentences = append(sentences, fmt.Sprintf("The model of %s has %s, a log-likelihood of %s.",
			e.Name, textio.Count(e.FreeParameters, "free parameter", "free parameters"), scores))
	}
	return sentences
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
