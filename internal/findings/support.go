package findings

import (
	"cmp"
	"slices"

	"rnamf/internal/format/pairing"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/support"
)

// Support is the evidence on the pairs of a family.
type Support struct {
	*support.Result
	Alignment  *msa.Alignment
	Given      rnamodel.Structure // nil if none was
	Prediction *Prediction        // what the evidence is drawn on, if no structure was given
}

// VerdictCounts counts pairs or helices.
type VerdictCounts struct {
	Supported int `json:"supported"`
	Undecided int `json:"undecided"`
	Against   int `json:"against"`

	HardlyChanging int `json:"-"` // among the undecided
}

func (c *VerdictCounts) add(v support.Verdict, hardlyChanges bool) {
	switch v {
	case support.Supported:
		c.Supported++
	case support.Against:
		c.Against++
	default:
		c.Undecided++
		if hardlyChanges {
			c.HardlyChanging++
		}
	}
}

// All returns the sum.
func (c VerdictCounts) All() int { return c.Supported + c.Undecided + c.Against }

// HelixPairs returns the pairs of each helix that was tested.
func (s *Support) HelixPairs() (helices []rnamodel.Helix) {
	for _, h := range s.Helices {
		helices = append(helices, h.Helix)
	}
	return helices
}

// Unannotated returns the supported pairs that the structure lacks, the surest first.
func (s *Support) Unannotated() []support.Pair {
	pairs := slices.DeleteFunc(slices.Clone(s.Pairs), func(p support.Pair) bool { return p.Annotated || p.Verdict != support.Supported })
	slices.SortStableFunc(pairs, func(a, b support.Pair) int { return cmp.Compare(a.E, b.E) })
	return pairs
}

// IsPredicted reports whether a predicted structure has a pair.
func (s *Support) IsPredicted(p rnamodel.Pair) bool {
	return s.Prediction != nil && s.Prediction.Structure[p.Five] == p.Three
}

// DrawnStructure is the given or the predicted one, or else the supported pairs, as far as they share no site.
func (s *Support) DrawnStructure() rnamodel.Structure {
	if s.Prediction != nil {
		return s.Prediction.Structure
	}
	if len(s.Given.Pairs()) > 0 {
		return s.Given
	}
	drawn := rnamodel.Structure(pairing.Open(s.Alignment.Columns()))
	for _, p := range s.Unannotated() {
		if drawn[p.Five] == rnamodel.Unpaired && drawn[p.Three] == rnamodel.Unpaired {
			drawn[p.Five] = p.Three
			drawn[p.Three] = p.Five
		}
	}
	return drawn
}

// Verdicts counts those on the given structure.
func (s *Support) Verdicts() (ofPairs, ofHelices VerdictCounts) {
	for _, p := range s.Pairs {
		if p.Annotated {
			ofPairs.add(p.Verdict, p.HardlyChanges())
		}
	}
	for _, h := range s.Helices {
		ofHelices.add(h.Verdict, h.HardlyChanges)
	}
	return ofPairs, ofHelices
}
