package report

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"rnamf/branching"
	"rnamf/gibbs"
	"rnamf/internal/format/textio"
	"rnamf/rna"
)

// Printable quotes a user's text if it holds anything that a terminal would act on.
func Printable(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return strconv.Quote(text)
	}
	return text
}

func (r *Run) total() (sum branch) {
	for _, b := range r.branches {
		sum.present += b.present
		for kind, expected := range b.kinds {
			sum.kinds[kind] += expected
		}
	}
	return sum
}

func firstFew(items []string) string {
	const shown = 5
	if len(items) > shown {
		items = append(items[:shown:shown], fmt.Sprintf("and %d more", len(items)-shown))
	}
	return strings.Join(items, ", ")
}

func describe(o outcome) string {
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

func poorMixing(d gibbs.Diagnostics) string {
	return fmt.Sprintf("The Gibbs chains have not converged: R-hat is %.3f (1.05 is the most to trust) "+
		"and the effective sample size %.0f (100 is the least). Raise --samples.", d.RHat, d.EffectiveSize)
}

func (r *Run) outcome() outcome {
	o := outcome{Method: string(r.Method), Converged: r.Converged, LogLikelihood: known(r.Kind, r.LogLikelihood), Kind: r.Kind, Bounds: r.Bounds}
	if r.Method == rna.Gibbs {
		o.Gibbs = &r.Diagnostics
	}
	return o
}

// doubts returns the warnings that the results themselves call for.
func (r *Run) doubts() (warnings []string) {
	var unsettled []string
	for _, h := range r.Helices {
		if !h.Converged {
			unsettled = append(unsettled, helixLabel(h.Helix))
		}
	}
	switch {
	case r.Converged:
	case r.Method == rna.Gibbs:
		warnings = append(warnings, poorMixing(r.Diagnostics))
	default:
		warnings = append(warnings, "Mean field did not converge on "+firstFew(unsettled)+". "+r.moreSweeps())
	}
	if loose := r.looseHelices(); len(loose) > 0 {
		warnings = append(warnings, "The bound is far below the estimated log-likelihood in "+firstFew(loose)+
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

func (r *Run) moreSweeps() string {
	if r.Fit != nil {
		return "Run `rnamf infer` on the fitted tree.nwk and params.json, with a higher --max-sweeps."
	}
	return "Raise --max-sweeps."
}

// largeGap is the gap of a helix's bound from which its marginals deserve a check.
const largeGap = 1.0

func (r *Run) looseHelices() (names []string) {
	for _, h := range r.Helices {
		if r.Kind == branching.LowerBound && h.Estimate != nil && *h.Estimate-h.LogLikelihood > largeGap {
			names = append(names, fmt.Sprintf("%s (by %.1f)", helixLabel(h.Helix), *h.Estimate-h.LogLikelihood))
		}
	}
	return names
}

// details says what was read, and how it was solved.
func (r *Run) details() []string {
	total := r.total()
	details := []string{
		fmt.Sprintf("The data are %s of %s, with %s in %s.",
			textio.Count(len(r.Data.Tree.Tips()), "sequence", "sequences"), textio.Count(len(r.Data.Structure), "column", "columns"),
			textio.Count(len(r.Pairs), "pair", "pairs"), textio.Count(len(r.Helices), "helix", "helices")),
		describe(r.outcome()),
	}
	if r.Estimate != nil && r.Kind != branching.Exact {
		details = append(details, fmt.Sprintf("The true log-likelihood is estimated as %.4f (an estimate, not a bound).", *r.Estimate))
	}
	details = append(details, fmt.Sprintf("Of the expected changes in pairs, %.1f break a pair, %.1f restore one, "+
		"%.1f pass through GU and %.1f are double.",
		total.kinds[rna.Breaking], total.kinds[rna.Restoring], total.kinds[rna.ThroughGU], total.kinds[rna.Double]))
	if r.Fit != nil {
		details = append(details, "The unit of branch length is "+r.Fit.LengthUnit+".")
	}
	if c := r.Comparison; c != nil {
		details = append(details, fmt.Sprintf("Mean field took %.3g s and Gibbs %.3g s.", c.MeanFieldTime.Seconds(), c.GibbsTime.Seconds()))
	}
	return details
}

// Text returns the findings for the terminal, and then the figures behind them.
func (r *Run) Text() string {
	text := strings.Join(textsOf(r.headlines()), "\n") + "\n\n" + strings.Join(r.details(), "\n") + "\n\n"
	if r.Fit != nil {
		text += columns(r.models()) + r.modelNote() + "\n\n"
	}
	return text
}

// columns lines up rows of cells.
func columns(rows [][]string) string {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], len([]rune(cell)))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		line := ""
		for i, cell := range row {
			line += fmt.Sprintf("  %-*s", widths[i], cell)
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return text.String()
}
