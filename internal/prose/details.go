package prose

import (
	"fmt"
	"slices"
	"strconv"

	"rnamf/branching"
	"rnamf/internal/findings"
	"rnamf/internal/format/textio"
	"rnamf/rna"
)

// Details says what was read, and how it was solved.
func (r *Family) Details() []string {
	total := r.Total()
	details := []string{
		fmt.Sprintf("The data are %s of %s, with %s in %s.",
			textio.Count(len(r.Data.Tree.Tips()), "sequence", "sequences"), textio.Count(len(r.Data.Structure), "column", "columns"),
			textio.Count(len(r.Pairs), "pair", "pairs"), textio.Count(len(r.Helices), "helix", "helices")),
		DescribeOutcome(r.Outcome()),
	}
	if r.Gene != "" {
		details = append(details, "Columns and helices count within this gene. The tables and the warnings count those of all genes.")
	}
	if r.Estimate != nil && r.Kind != branching.Exact {
		details = append(details, fmt.Sprintf("The true log-likelihood is estimated as %.4f (an estimate, not a bound).", *r.Estimate))
	}
	details = append(details, fmt.Sprintf("Of the expected changes in pairs, %.1f break a pair, %.1f restore one, "+
		"%.1f pass through GU and %.1f are double.",
		total.Kinds[rna.Breaking], total.Kinds[rna.Restoring], total.Kinds[rna.ThroughGU], total.Kinds[rna.Double]))
	if r.Fit != nil {
		details = append(details, "The unit of branch length is "+r.Fit.LengthUnit+".")
	}
	return details
}

// AllDetails returns the details, and after a fit what it says of each model.
func (r *Family) AllDetails() []string {
	if r.Fit == nil {
		return r.Details()
	}
	return slices.Concat(r.Details(), r.modelSentences(), r.ModelNotes())
}

// MethodLine says in a few words what kind of answer this is.
func (r *Family) MethodLine() string {
	switch o := r.Outcome(); {
	case o.Gibbs != nil:
		return "These are estimates from Gibbs sampling, which gives no likelihood."
	case o.Kind == branching.Exact:
		return fmt.Sprintf("The exact log-likelihood is %.2f.", *o.LogLikelihood)
	default:
		return fmt.Sprintf("By mean field, an approximation, the log-likelihood is at least %.2f (a lower bound).", *o.LogLikelihood)
	}
}

// DescribeOutcome says how a solver fared.
func DescribeOutcome(o findings.Outcome) string {
	switch {
	case o.Gibbs != nil:
		return fmt.Sprintf("Gibbs sampling gives no likelihood. The largest split R-hat is %.3f, and the least effective sample size %.0f.",
			o.Gibbs.RHat, o.Gibbs.EffectiveSize)
	case o.Kind == branching.Exact:
		return fmt.Sprintf("The exact log-likelihood is %.4f.", *o.LogLikelihood)
	}
	state := "converged in"
	if !o.Converged {
		state = "did NOT converge in"
	}
	return fmt.Sprintf("Mean field, an approximation, %s %s. The log-likelihood is at least %.4f (a lower bound).",
		state, textio.Count(len(o.Bounds), "sweep", "sweeps"), *o.LogLikelihood)
}

// Verdict says whether mean field agrees with Gibbs.
func (r *Family) Verdict() string {
	c := r.Comparison
	var differing, unjudged []string
	labels := HelixLabels(r.AllHelices())
	for i, d := range c.ByHelix {
		if d.Matters() {
			differing = append(differing, fmt.Sprintf("%s by %.1f of %.1f substitutions",
				labels[i], d.Relative*d.Substitutions, d.Substitutions))
		} else if d.Unconverged {
			unjudged = append(unjudged, labels[i])
		}
	}
	text := "Mean field agrees with Gibbs overall"
	if c.Matters() {
		text = "Mean field and Gibbs disagree, so prefer Gibbs here"
	} else if !c.Firm() {
		text = "There are too few samples for a firm verdict"
	}
	text += fmt.Sprintf(": expected substitutions differ by %.1f%%, where Monte Carlo error alone would give about %.1f%%.",
		100*c.Relative, 100*c.Noise)
	switch {
	case len(differing) > 0:
		text += " They differ by over 5% beyond that error in " + textio.FirstFew(differing) + "."
	case len(unjudged) == 0:
		text += " No helix differs by enough to matter."
	}
	if len(unjudged) > 0 {
		text += " The chains have not converged on " + textio.FirstFew(unjudged) + ", so nothing is said of that."
	}
	return text
}

// RouteText gives a route as "GC>GU>AU", and the expected number of each step as "0.91,0.88".
func (r *Family) RouteText(branch int, c findings.PairChange) (states, expected string) {
	route := r.Route(branch, c)
	if len(route) == 0 {
		return "", ""
	}
	var numbers []byte
	states = PairNames[c.From]
	for _, step := range route {
		states += ">" + PairNames[step.To]
		numbers = strconv.AppendFloat(append(numbers, ','), float64(step.Expected), 'f', 2, 32)
	}
	return states, string(numbers[1:])
}
