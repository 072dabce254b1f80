package rna

import (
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
}

// Matters reports whether the methods differ by over 5%, beyond Monte Carlo error.
func (d Disagreement) Matters() bool { return d.Beyond > 0.05 }

// Comparison is both methods' answers to one question.
type Comparison struct {
	MeanField, Gibbs         *Result
	MeanFieldTime, GibbsTime time.Duration
	Disagreement
	ByHelix []Disagreement
}

// Compare runs mean field and then Gibbs, half of whose chains start from the mean-field posterior of pairs and
// half at random, so that a missed mode shows. Settings.Method is ignored, and Progress follows Gibbs.
func Compare(ctx context.Context, data *rnamodel.Data, params rnamodel.Params, settings Settings) (*Comparison, error) {
	c, quick, start := &Comparison{}, settings, time.Now()
	quick.Method, quick.Progress = MeanField, nil
	var err error
	if c.MeanField, err = Infer(ctx, data, params, quick); err != nil {
		return nil, err
	}
	c.MeanFieldTime, start = time.Since(start), time.Now()
	settings.Method, settings.Unit, settings.StartFromMeanField = Gibbs, PairUnit, true
	if c.Gibbs, err = Infer(ctx, data, params, settings); err != nil {
		return nil, err
	}
	c.GibbsTime = time.Since(start)
	all := data.Structure.Loops()
	for _, h := range c.Gibbs.Helices {
		first := len(all)
		for _, pair := range h.Helix {
			all = append(all, pair.Five, pair.Three)
		}
		c.ByHelix = append(c.ByHelix, c.disagreement(all[first:]))
	}
	c.Disagreement = c.disagreement(all)
	return c, nil
}

func (c *Comparison) disagreement(sites []int) (d Disagreement) {
	total := 0.0
	for _, site := range sites {
		for cell, sampled := range c.Gibbs.Statistics(site).Counts {
			gap, se := math.Abs(c.MeanField.Statistics(site).Counts[cell]-sampled), c.Gibbs.StandardErrors(site).Counts[cell]
			d = Disagreement{d.Relative + gap, d.Noise + se*math.Sqrt(2/math.Pi), d.Beyond + max(0, gap-2*se)}
			total += sampled
		}
	}
	if total == 0 {
		return Disagreement{}
	}
	return Disagreement{d.Relative / total, d.Noise / total, d.Beyond / total}
}
