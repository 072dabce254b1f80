package alignscores

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/aligning"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/perceptron"
	"rnamf/internal/solver/lattice"
)

// pupil is one thread's memory for learning a round.
type pupil struct {
	judge
	*perceptron.Learner
	round aligning.Round
	first aligning.First
}

func newPupil(shape perceptron.Shape, round aligning.Round) *pupil {
	return &pupil{Learner: perceptron.NewLearner(perceptron.New(shape, round.Network())), round: round}
}

// lesson is two sequences with their true alignment, as one round sees them.
type lesson interface {
	// teach adds the gradient of the loss, which it returns, to the pupil's network and to gaps. Both are times factor.
	teach(p *pupil, gaps *lattice.Gaps, factor float64) float64
	sites() int
}

// couple is the lesson of the first round.
type couple struct {
	x, y  *aligning.Sequence
	truth []int // the match of each site of x
}

func (c couple) sites() int { return c.x.Len() + c.y.Len() }

// ignoredSlope is the size below which a cell teaches nothing.
const ignoredSlope = 1e-5

func isFlat(slope lattice.Roles) bool {
	return math.Abs(slope.Match)+math.Abs(slope.Enter)+math.Abs(slope.Leave) < ignoredSlope
}

func (c couple) teach(p *pupil, gaps *lattice.Gaps, factor float64) float64 {
	featuresX, featuresY := c.x.Describe(), c.y.Describe()
	ofX, ofY := c.x.Encode(p.Network, featuresX), c.y.Encode(p.Network, featuresY)
	loss, slopes := p.slopes(p.first.Weigh(&p.Lattice, c.x, c.y, ofX, ofY), p.round.Gaps(), c.truth, c.y.Len())
	floats.AddScaled(gaps[:], factor, slopes.Gaps[:])
	byX, byY := make([]bySite, c.x.Len()), make([]bySite, c.y.Len())
	for i := range byX {
		for offset, slope := range lattice.Row(p.Band, slopes.Cells, i) {
			if k := p.Low[i] + offset; !isFlat(slope) {
				byX[i].add(slope, ofY.Traits[k*aligning.Traits:])
				byY[k].add(slope, ofX.Traits[i*aligning.Traits:])
			}
		}
	}
	p.backThroughSites(featuresX, byX, factor)
	p.backThroughSites(featuresY, byY, factor)
	return factor * loss
}

// bySite is the slopes of the loss by the network's outputs for a site.
type bySite [aligning.SiteOutputs]float64

func (b *bySite) add(slope lattice.Roles, otherTraits []float64) {
	b[aligning.Match] += slope.Match
	b[aligning.Enter] += slope.Enter
	b[aligning.Leave] += slope.Leave
	floats.AddScaled(b[aligning.Roles:], slope.Match, otherTraits[:aligning.Traits])
}

func (p *pupil) backThroughSites(features []aligning.SiteFeatures, slopes []bySite, factor float64) {
	for first := 0; first < len(slopes); first += aligning.Lanes {
		aligning.LoadSites(p.Network, features[first:])
		p.Forward()
		clear(p.ByOutput)
		for lane := range min(aligning.Lanes, len(slopes)-first) {
			for output, slope := range &slopes[first+lane] {
				p.ByOutput[output][lane] = factor * slope
			}
		}
		p.Backward()
	}
}

// choice is the lesson of a later round.
type choice struct {
	couple
	*aligning.Candidates
}

func (c choice) teach(p *pupil, gaps *lattice.Gaps, factor float64) float64 {
	loss, slopes := p.slopes(c.Weigh(&p.Lattice, p.Network), p.round.Gaps(), c.truth, c.y.Len())
	floats.AddScaled(gaps[:], factor, slopes.Gaps[:])
	for first := 0; first < len(c.Cells); first += aligning.Lanes {
		var by [aligning.Roles]kernel.Lanes
		isNeeded := false
		for lane, cell := range c.Cells[first:min(len(c.Cells), first+aligning.Lanes)] {
			slope := slopes.Cells[c.Index(cell.X, cell.Y)]
			by[aligning.Match][lane] = factor * slope.Match
			by[aligning.Enter][lane] = factor * slope.Enter
			by[aligning.Leave][lane] = factor * slope.Leave
			isNeeded = isNeeded || !isFlat(slope)
		}
		if isNeeded {
			c.Load(p.Network, first)
			p.Forward()
			copy(p.ByOutput, by[:])
			p.Backward()
		}
	}
	return factor * loss
}
