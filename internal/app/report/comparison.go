package report

import (
	"fmt"

	"rnamf/internal/app/outdir"
)

type comparisonSummary struct {
	RelativeError    float64  `json:"relative_error"`
	NoiseError       float64  `json:"relative_error_from_noise"`
	ErrorBeyondNoise float64  `json:"relative_error_beyond_noise"`
	DifferingHelices []string `json:"differing_helices"`
	GibbsConverged   bool     `json:"gibbs_converged"`
	MeanFieldSeconds float64  `json:"meanfield_seconds"`
	GibbsSeconds     float64  `json:"gibbs_seconds"`
	Verdict          string   `json:"verdict"`
}

func (r *Run) comparisonSummary() *comparisonSummary {
	c := r.Comparison
	s := &comparisonSummary{
		RelativeError: c.Relative, NoiseError: c.Noise, ErrorBeyondNoise: c.Beyond,
		DifferingHelices: []string{}, GibbsConverged: c.Gibbs.Converged,
		MeanFieldSeconds: c.MeanFieldTime.Seconds(), GibbsSeconds: c.GibbsTime.Seconds(), Verdict: r.verdict(),
	}
	for i, d := range c.ByHelix {
		if d.Matters() {
			s.DifferingHelices = append(s.DifferingHelices, r.Helices[i].Helix.String())
		}
	}
	return s
}

func (r *Run) verdict() string {
	c := r.Comparison
	var differing, unjudged []string
	for i, d := range c.ByHelix {
		if d.Matters() {
			differing = append(differing, fmt.Sprintf("%s (by %.1f of %.1f substitutions)",
				helixLabel(r.Helices[i].Helix), d.Relative*d.Substitutions, d.Substitutions))
		} else if d.Unconverged {
			unjudged = append(unjudged, helixLabel(r.Helices[i].Helix))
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
		text += " They differ by over 5% beyond that error in " + firstFew(differing) + "."
	case len(unjudged) == 0:
		text += " No helix differs by enough to matter."
	}
	if len(unjudged) > 0 {
		text += " The chains have not converged on " + firstFew(unjudged) + ", so nothing is said of that."
	}
	return text
}

func (r *Run) comparisonFile() outdir.File {
	sampled := r.Comparison.Gibbs
	return tableFile("comparison.tsv", r.header("site kind from to meanfield gibbs gibbs_se"), func(t *table) {
		for site := range r.Data.Structure {
			r.siteRows(t, site, r.Statistics(site), sampled.Statistics(site), sampled.StandardErrors(site))
		}
	})
}
