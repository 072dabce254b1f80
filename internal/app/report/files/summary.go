package files

import (
	"rnamf/fit"
	"rnamf/internal/app/report"
	"rnamf/internal/findings"
	"rnamf/rna"
)

type familySummary struct {
	findings.Outcome
	Estimate          *float64                    `json:"log_likelihood_estimate,omitempty"`
	Unit              rna.Unit                    `json:"unit,omitempty"`
	LoopLogLikelihood *float64                    `json:"loop_log_likelihood"`
	Tips              int                         `json:"tips"`
	Columns           int                         `json:"columns"`
	Pairs             int                         `json:"pairs"`
	Substitutions     float64                     `json:"substitutions_present"`
	Structure         string                      `json:"structure"`
	StrandBreaks      []int                       `json:"strand_breaks,omitempty"`    // columns, from 1
	DoubtfulColumns   []int                       `json:"doubtful_columns,omitempty"` // likewise
	Predicted         *findings.PredictionSummary `json:"predicted_structure,omitempty"`
	Splits            *findings.SplitCounts       `json:"estimated_splits,omitempty"`
	ConstraintCost    *float64                    `json:"constraint_cost,omitempty"`
	*fitSummary
	*comparisonSummary
	*report.Record
	Helices []helixSummary `json:"helices"`
}

type helixSummary struct {
	report.Helix
	LogLikelihood *float64 `json:"log_likelihood"`
	Estimate      *float64 `json:"log_likelihood_estimate,omitempty"`
	Converged     bool     `json:"converged"`
	RelativeError *float64 `json:"relative_error,omitempty"`
}

func (r *family) summary() familySummary {
	s := familySummary{
		Outcome: r.Outcome(), Estimate: r.Estimate,
		LoopLogLikelihood: findings.Known(r.Kind, r.LoopLogLikelihood),
		Tips:              len(r.Data.Tree.Tips()), Columns: len(r.Data.Structure), Pairs: len(r.Pairs),
		Substitutions: r.Total().Present, Structure: r.Data.Structure.WUSS(), Record: r.Record, Helices: []helixSummary{},
	}
	s.Predicted = r.Prediction.Summary()
	for _, site := range r.Data.StrandBreaks {
		s.StrandBreaks = append(s.StrandBreaks, site+1)
	}
	for _, site := range r.DoubtfulColumns {
		s.DoubtfulColumns = append(s.DoubtfulColumns, site+1)
	}
	s.ConstraintCost = costOf(r.Search)
	if r.Search != nil {
		s.Splits = new(findings.CountSplits(r.Search.Tree))
	}
	if r.Method == rna.MeanField {
		s.Unit = r.Unit
	}
	for k, listed := range report.NewHelices(r.HelixPairs) {
		h := r.Helices[k]
		s.Helices = append(s.Helices, helixSummary{
			Helix: listed, LogLikelihood: findings.Known(r.Kind, h.LogLikelihood), Estimate: h.Estimate, Converged: h.Converged,
		})
	}
	if f := r.Fit; f != nil {
		s.Converged = s.Converged && f.Converged
		s.fitSummary = r.fitSummary()
		s.Estimate = &f.Refined
	}
	if c := r.Comparison; c != nil {
		s.Converged = s.Converged && c.Gibbs.Converged
		s.Gibbs = &c.Gibbs.Diagnostics
		s.comparisonSummary = r.comparisonSummary()
		for i := range s.Helices {
			s.Helices[i].RelativeError = &c.ByHelix[i].Relative
		}
	}
	return s
}

type fitSummary struct {
	Model             fit.Model   `json:"model"`
	Prior             fit.Prior   `json:"prior"`
	FreeParameters    int         `json:"free_parameters"`
	AIC               float64     `json:"aic"`
	S                 float64     `json:"s"`
	SCorrected        float64     `json:"s_corrected"`
	SInterval         *[2]float64 `json:"s_interval"`
	StackingStatistic float64     `json:"stacking_statistic"`
	StackingMatters   *bool       `json:"stacking_matters"`  // null if s is fixed
	StackingCircular  bool        `json:"stacking_circular"` // the structure was predicted
	LengthUnit        string      `json:"length_unit"`
}

func (r *family) fitSummary() *fitSummary {
	f := r.Fit
	summary := &fitSummary{
		Model: f.Model, Prior: f.Prior, FreeParameters: f.FreeParameters, AIC: f.AIC(),
		S: r.FittedS(), SCorrected: f.SEstimate, SInterval: f.SInterval,
		StackingStatistic: f.StackingStatistic, StackingCircular: r.Prediction != nil, LengthUnit: f.LengthUnit,
	}
	if !r.IsSFixed() {
		summary.StackingMatters = new(f.StackingMatters())
	}
	return summary
}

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

func (r *family) comparisonSummary() *comparisonSummary {
	c := r.Comparison
	s := &comparisonSummary{
		RelativeError: c.Relative, NoiseError: c.Noise, ErrorBeyondNoise: c.Beyond,
		DifferingHelices: []string{}, GibbsConverged: c.Gibbs.Converged,
		MeanFieldSeconds: c.MeanFieldTime.Seconds(), GibbsSeconds: c.GibbsTime.Seconds(), Verdict: r.Verdict(),
	}
	for i, d := range c.ByHelix {
		if d.Matters() {
			s.DifferingHelices = append(s.DifferingHelices, r.Helices[i].Helix.String())
		}
	}
	return s
}
