package rna

import (
	"cmp"
	"context"
	"math"
	"time"

	"rnamf/rnamodel"
)

// Disagreement is how far mean field's expected counts lie from Gibbs's, as shares of Gibbs's total.
type Disagreement struct {
	Relative float64 // the sum of absolute differences
	Noise    float64 // what Monte Carlo error alone would make that, on average
	Beyond   float64 // the sum of what is left of the differences after two standard errors

	Substitutions float64 // Gibbs's total
	Unconverged   bool    // the chains of one of the sites have not converged
}

// A difference matters if it is above both of these, beyond Monte Carlo error.
const (
	leastShare         = 0.05
	leastSubstitutions = 0.25
)

// Matters reports whether converged chains differ from mean field by over 5% and by over a quarter of a
// substitution, beyond Monte Carlo error.
func (d Disagreement) Matters() bool {
	return !d.Unconverged && d.Beyond > leastShare && d.Beyond*d.Substitutions > leastSubstitutions
}

// Firm reports whether the chains converged, with too little noise to hide a difference that matters.
func (d Disagreement) Firm() bool {
	return !d.Unconverged && (d.Noise <= leastShare || d.Noise*d.Substitutions <= leastSubstitutions)
}

// Comparison is both methods' answers to one question.
type Comparison struct {
	MeanField, Gibbs         *Result
	MeanFieldTime, GibbsTime time.Duration
	Disagreement
	ByHelix []Disagreement
}

// The sweeps with which Compare starts each helix and loop site, and the most that it takes.
const (
	firstSamples = 64
	firstBurnIn  = 10 // of each chain
	// MostSamples is the cap on the sweeps that Compare keeps for one helix, unless Settings.Samples is set.
	MostSamples = 50_000
)

// Compare runs mean field and then Gibbs, half of whose chains start from draws of the mean-field posterior of
// pairs and half at random, so that a missed mode shows. Unless Settings.Samples is set, each helix is sampled
// until it has converged. Settings.Method is ignored, Draws are Gibbs's, and Progress follows Gibbs.
func Compare(ctx context.Context, data *rnamodel.Data, params rnamodel.Params, settings Settings) (*Comparison, error) {
	quick, sampling := settings, settings
	quick.Method = MeanField
	quick.Draws = 0
	quick.Progress = nil
	sampling.Method = Gibbs
	sampling.Unit = PairUnit
	sampling.StartFromMeanField = true
	sampling.Refine = false
	if settings.Samples == 0 {
		sampling.Samples = max(firstSamples, 16*settings.Chains, settings.Draws)
		sampling.BurnIn = cmp.Or(settings.BurnIn, firstBurnIn)
		sampling.mostSamples = MostSamples
	}

	if _, err := sampling.prepare(data, params, 2); err != nil {
		return nil, err
	}

	c, start := &Comparison{}, time.Now()
	var err error
	if c.MeanField, err = Infer(ctx, data, params, quick); err != nil {
		return nil, err
	}
	c.MeanFieldTime = time.Since(start)
	if c.Gibbs, err = Infer(ctx, data, params, sampling); err != nil {
		return nil, err
	}
	c.GibbsTime = time.Since(start) - c.MeanFieldTime

	for _, h := range c.Gibbs.Helices {
		var sites []int
		for _, pair := range h.Helix {
			sites = append(sites, pair.Five, pair.Three)
		}
		c.ByHelix = append(c.ByHelix, c.disagreement(sites, h.Converged))
	}
	all := make([]int, len(data.Structure))
	for site := range all {
		all[site] = site
	}
	c.Disagreement = c.disagreement(all, c.Gibbs.Converged)
	return c, nil
}

func (c *Comparison) disagreement(sites []int, converged bool) Disagreement {
	d := Disagreement{Unconverged: !converged}
	for _, site := range sites {
		for cell, sampled := range c.Gibbs.Statistics(site).Counts {
			gap := math.Abs(c.MeanField.Statistics(site).Counts[cell] - sampled)
			se := c.Gibbs.StandardErrors(site).Counts[cell]
			d.Relative += gap
			d.Noise += se * math.Sqrt(2/math.Pi)
			d.Beyond += max(0, gap-2*se)
			d.Substitutions += sampled
		}
	}
	if d.Substitutions == 0 {
		return Disagreement{Unconverged: !converged}
	}
	d.Relative /= d.Substitutions
	d.Noise /= d.Substitutions
	d.Beyond /= d.Substitutions
	return d
}
