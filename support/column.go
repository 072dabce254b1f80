package support

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"sync"

	"rnamf/internal/model/compiled"
	"rnamf/internal/model/parsimony"
	"rnamf/internal/solver/sites"
	"rnamf/rnamodel"
)

// missing stands beside the four bases.
const missing = sites.Unknown

// column is one site of the alignment.
type column struct {
	bases         []byte                // by tip
	tips          [][missing + 1]uint64 // with each base, 64 to a word
	twin          int                   // the first column that is the same
	counts        [missing + 1]int
	changes       int     // the fewest that explain it
	logLikelihood float64 // as a loop site
	null          *nullModel
}

// kind is what a null column has in common with the real one, besides its gaps.
type kind struct {
	seen      rnamodel.BaseSet
	commonest int
	level     int // of change
}

func (p *probe) newColumn(bases []byte) column {
	c := column{bases: bases, counts: countBases(bases), changes: p.parsimony(bases), null: &nullModel{}}
	c.tips = make([][missing + 1]uint64, (len(bases)+63)/64)
	for i, base := range bases {
		c.tips[i/64][base] |= 1 << (i % 64)
	}
	return c
}

func countBases(bases []byte) (counts [missing + 1]int) {
	for _, base := range bases {
		counts[base]++
	}
	return counts
}

// composition returns a kind without its level.
func composition(counts [missing + 1]int) kind {
	k := kind{commonest: slices.Index(counts[:], slices.Max(counts[:missing]))}
	for base, count := range counts[:missing] {
		if count > 0 {
			k.seen |= 1 << base
		}
	}
	return k
}

// levelOf is the number of changes itself up to 8. Beyond that the levels widen as the square root, as chance does.
func levelOf(changes int) int {
	const exact = 8
	if changes <= exact {
		return changes
	}
	return int(math.Ceil(2*math.Sqrt(exact*float64(changes)))) - exact
}

func (c *column) kind() kind {
	k := composition(c.counts)
	k.level = levelOf(c.changes)
	return k
}

// ofKindOf returns the draws that are of a column's kind, once they have its gaps. It takes the states of each tip, and the
// shift of the base in one. It works on eight draws at a time, in the bytes of a word.
func (p *probe) ofKindOf(y *column, byTip [][]uint8, shift int) (draws []int) {
	want, all := y.kind(), len(byTip[0])
	for first := 0; first < all; first += 8 {
		var bases [missing]parsimony.Counter
		for tip, node := range p.tips {
			p.sets[node] = parsimony.EachByte * uint64(rnamodel.AnyBase)
			if y.bases[tip] != missing {
				p.sets[node] = setsOf(wordAt(byTip[tip], first)>>shift, &bases)
			}
		}
		changes := parsimony.Changes(p.tree, p.sets)
		for k := range min(8, all-first) {
			got := composition([...]int{bases[0].Of(k), bases[1].Of(k), bases[2].Of(k), bases[3].Of(k), 0})
			got.level = levelOf(changes.Of(k))
			if got == want {
				draws = append(draws, first+k)
			}
		}
	}
	return draws
}

// wordAt returns eight bytes, or those that are left.
func wordAt(bytes []uint8, first int) uint64 {
	if first+8 <= len(bytes) {
		return binary.LittleEndian.Uint64(bytes[first:])
	}
	var last [8]uint8
	copy(last[:], bytes[first:])
	return binary.LittleEndian.Uint64(last[:])
}

// setsOf turns the base in the last two bits of each byte into a set, and counts it.
func setsOf(bases uint64, counts *[missing]parsimony.Counter) uint64 {
	low, high := bases&parsimony.EachByte, bases>>1&parsimony.EachByte
	a, c, g, u := parsimony.EachByte&^(low|high), low&^high, high&^low, low&high
	counts[0].Add(a)
	counts[1].Add(c)
	counts[2].Add(g)
	counts[3].Add(u)
	return a | c<<1 | g<<2 | u<<3
}

func (p *probe) parsimony(bases []byte) int {
	for i, tip := range p.tips {
		p.sets[tip] = uint64(sites.SetOf[bases[i]])
	}
	changes := parsimony.Changes(p.tree, p.sets)
	return changes.Of(0)
}

// canonicalShare is 1 if no sequence has both bases.
func canonicalShare(five, three *column) float64 {
	const a, c, g, u = 0, 1, 2, 3
	var both, canonical int
	for word := range five.tips {
		x, y := &five.tips[word], &three.tips[word]
		both += bits.OnesCount64((x[a] | x[c] | x[g] | x[u]) & (y[a] | y[c] | y[g] | y[u]))
		canonical += bits.OnesCount64(x[a]&y[u] | x[c]&y[g] | x[g]&(y[c]|y[u]) | x[u]&(y[a]|y[g]))
	}
	return 1 - float64(both-canonical)/float64(max(1, both))
}

// nullModel is how a column evolves on its own. It is found when first needed.
type nullModel struct {
	once  sync.Once
	chain *compiled.Chain
	err   error
}

func (p *probe) nullOf(c *column) (*sites.Model, error) {
	c.null.once.Do(func() { c.null.chain, c.null.err = p.fitNull(c) })
	if c.null.err != nil {
		return nil, c.null.err
	}
	return sites.NewModel(c.null.chain, p.tree)
}

// fitNull keeps the family's exchange rates, and takes the likeliest of a few frequencies and rates. Fitting them to
// the column makes it look more usual, which errs on the safe side.
func (p *probe) fitNull(c *column) (best *compiled.Chain, err error) {
	const unseen = 1e-4
	most := math.Inf(-1)
	for _, own := range []float64{0, 0.5, 1} { // how far the frequencies follow the column, not the family
		m := rnamodel.Substitution{Exchange: p.loop.Exchange, Freqs: make([]float64, missing)}
		for base, usual := range p.loop.Freqs {
			m.Freqs[base] = unseen
			if c.counts[base] > 0 {
				m.Freqs[base] = math.Pow(float64(c.counts[base]), own) * math.Pow(usual, 1-own)
			}
		}
		last := math.Inf(-1)
		for _, factor := range []float64{1, 2, 4, 8} { // parsimony misses changes, and gaps hide branches
			m.Rate = factor * float64(c.changes) / p.tree.Length()
			chain := new(compiled.Compiler).Site(m)
			chain.Classes = [4]float64{0.7, 0.9, 1.1, 1.4}
			model, err := sites.NewModel(chain, p.tree)
			if err != nil {
				return nil, err
			}
			p.site.Reset(model, p.data)
			logLikelihood, err := p.siteLikelihood(&p.site, c.bases)
			if err != nil {
				return nil, err
			}
			if logLikelihood > most {
				best, most = chain, logLikelihood
			}
			if logLikelihood < last { // the rate is past its top
				break
			}
			last = logLikelihood
		}
	}
	return best, nil
}
