package support

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"rnamf/internal/rfam"
	"rnamf/rnamodel"
)

// Verdict is what the data say of a pair or a helix.
type Verdict string

// The verdicts.
const (
	Supported Verdict = "supported"
	Undecided Verdict = "undecided" // the columns change too little, or not clearly together or apart
	Against   Verdict = "against"   // changing freely against the pairing
)

// The data speak against pairing if all of these hold.
const (
	changesAgainst   = 3   // at least so many changes
	canonicalAgainst = 0.9 // a smaller share of the sequences can pair
	oddsAgainst      = 20  // independent sites are so many times as likely
)

// changesToTell is the fewest changes in each column from which a pair could well have shown covariation.
const changesToTell = 3

// HardlyChanges reports whether one of the columns changes too little to tell much.
func (p Pair) HardlyChanges() bool { return min(p.Changes[0], p.Changes[1]) < changesToTell }

func verdict(e, logRatio, canonical float64, changes int) Verdict {
	switch {
	case e < Significant:
		return Supported
	case changes >= changesAgainst && canonical < canonicalAgainst && logRatio < -math.Log(oddsAgainst):
		return Against
	}
	return Undecided
}

// Helix is the evidence on one helix of the structure.
type Helix struct {
	rnamodel.Helix
	E         float64 // among the structure's helices, which it takes as given
	LogRatio  float64
	Supported int // pairs
	Verdict   Verdict

	HardlyChanges bool // in every pair
}

// judgeHelices joins the p-values of a helix by Fisher's rule: -2 Σ ln p is χ², with 2 degrees for each pair that varies.
func (r *Result) judgeHelices(data *rnamodel.Data) {
	helices := data.Helices(rfam.JoinInserts)
	for _, pairs := range helices {
		h := Helix{Helix: pairs, HardlyChanges: true}
		var fisher, degrees, canonical float64
		changes, bestPair := 0, math.Inf(1)
		for _, sites := range pairs {
			p := r.find(sites)
			if min(p.Changes[0], p.Changes[1]) > 0 {
				fisher -= 2 * math.Log(p.P)
				degrees += 2
			}
			if p.Verdict == Supported {
				h.Supported++
			}
			h.HardlyChanges = h.HardlyChanges && p.HardlyChanges()
			h.LogRatio += p.LogRatio
			canonical += p.Canonical / float64(len(pairs))
			changes += p.Changes[0] + p.Changes[1]
			bestPair = min(bestPair, p.E)
		}
		h.E = float64(len(helices))
		if degrees > 0 {
			h.E *= distuv.ChiSquared{K: degrees}.Survival(fisher)
		}
		h.Verdict = verdict(min(h.E, bestPair), h.LogRatio, canonical, changes)
		r.Helices = append(r.Helices, h)
	}
}
