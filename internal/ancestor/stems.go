package ancestor

import (
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
)

// Stems describes the pairs of which a sequence has both bases.
type Stems struct {
	Pairs      int
	Mismatches float64
	GC         float64 // the number of their bases that are G or C
	Energy     float64 // of their stacks, in kcal/mol
}

// GCShare returns 0 if there are no pairs.
func (s Stems) GCShare() float64 { return s.GC / float64(2*max(1, s.Pairs)) }

// gcIn is how many of a pair's bases are G or C.
var gcIn = func() (counts [rnamodel.PairStates]float64) {
	for state := range counts {
		for _, letter := range rnamodel.PairState(state).String() {
			if letter == 'G' || letter == 'C' {
				counts[state]++
			}
		}
	}
	return counts
}()

// StemsOf returns those of one aligned sequence.
func StemsOf(helices []rnamodel.Helix, sequence []byte) (s Stems) {
	for _, h := range helices {
		outer := rnamodel.Mismatch
		for _, pair := range h {
			kind := rnamodel.Mismatch
			if state, areBases := rnamodel.PairStateOf(sequence[pair.Five], sequence[pair.Three]); areBases {
				s.Pairs++
				s.GC += gcIn[state]
				if kind = state.Kind(); kind == rnamodel.Mismatch {
					s.Mismatches++
				}
			}
			s.Energy += rnamodel.StackEnergy(outer, kind)
			outer = kind
		}
	}
	return s
}

// ExpectedStems averages over the sequences that have the gaps of the likeliest. It takes neighbouring pairs for
// independent, as mean field does:
//
//	Energy = Σ over stacks Σ_a Σ_b P(outer is of kind a) P(inner is of kind b) E(a, b)
func (p *Posterior) ExpectedStems() (s Stems) {
	states := p.Pairs
	for _, h := range p.Helices {
		var outer kinds
		for k, pair := range h {
			var inner kinds
			if p.Sequence[pair.Five] != msa.Gap && p.Sequence[pair.Three] != msa.Gap {
				inner = s.add(&states[k])
			}
			for a := range stackEnergies {
				energy := 0.0
				for b := range inner { // too short for a call of floats.Dot to pay
					energy += stackEnergies[a][b] * inner[b]
				}
				s.Energy += outer[a] * energy
			}
			outer = inner
		}
		states = states[len(h):]
	}
	return s
}

// kinds is a distribution of the kind of a pair.
type kinds [rnamodel.PairKinds]float64

var stackEnergies = func() (table [rnamodel.Mismatch]kinds) {
	for a := range rnamodel.Mismatch {
		for b := range rnamodel.Mismatch {
			table[a][b] = rnamodel.StackEnergy(a, b)
		}
	}
	return table
}()

func (s *Stems) add(probs *rna.PairStates) (byKind kinds) {
	s.Pairs++
	for state, p := range probs {
		byKind[rnamodel.PairState(state).Kind()] += float64(p)
		s.GC += float64(p) * gcIn[state]
	}
	s.Mismatches += byKind[rnamodel.Mismatch]
	return byKind
}
