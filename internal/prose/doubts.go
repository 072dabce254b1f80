package prose

import (
	"fmt"

	"rnamf/gibbs"
	"rnamf/internal/findings"
	"rnamf/internal/format/textio"
	"rnamf/rna"
)

// Doubts returns the warnings that the results themselves call for.
func (r *Family) Doubts() (warnings []string) {
	var unsettled []string
	labels := HelixLabels(r.AllHelices())
	for k, h := range r.Helices {
		if !h.Converged {
			unsettled = append(unsettled, labels[k])
		}
	}
	switch {
	case r.Converged:
	case r.Method == rna.Gibbs:
		warnings = append(warnings, poorMixing(r.Diagnostics))
	default:
		warnings = append(warnings, "Mean field did not converge on "+textio.FirstFew(unsettled)+". "+r.moreSweeps())
	}
	var loose []string
	for _, k := range r.LooseHelices() {
		h := r.Helices[k]
		loose = append(loose, fmt.Sprintf("%s by %.1f", labels[k], *h.Estimate-h.LogLikelihood))
	}
	if len(loose) > 0 {
		warnings = append(warnings, "The bound is far below the estimated log-likelihood in "+textio.FirstFew(loose)+
			". Mean field fits such a helix poorly, so sample it: run `rnamf compare`, or `rnamf infer --method gibbs`.")
	}
	if c := r.Comparison; c != nil && !c.Gibbs.Converged {
		warnings = append(warnings, poorMixing(c.Gibbs.Diagnostics))
	}
	if r.Fit != nil {
		warnings = append(warnings, r.Fit.Warnings...)
	}
	return warnings
}

func (r *Family) moreSweeps() string {
	if r.Fit != nil {
		return "Run `rnamf infer` on the fitted tree.nwk and params.json, with a higher --max-sweeps."
	}
	return "Raise --max-sweeps."
}

// poorMixing warns of chains that have not converged.
func poorMixing(d gibbs.Diagnostics) string {
	return fmt.Sprintf("The Gibbs chains have not converged: R-hat is %.3f (1.05 is the most to trust) "+
		"and the effective sample size %.0f (100 is the least). Raise --samples.", d.RHat, d.EffectiveSize)
}

// NetworkDoubts returns the warnings that an inference on a general network calls for.
func NetworkDoubts(r *findings.Network) []string {
	switch {
	case r.Posterior.Converged:
		return nil
	case r.Gibbs != nil:
		return []string{poorMixing(r.Gibbs.Diagnostics)}
	}
	return []string{"Mean field did not converge. Raise --max-sweeps."}
}
