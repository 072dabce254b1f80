package ancestor

import (
	"cmp"
	"math"
	"slices"

	"rnamf/rnamodel"
)

// Doubt is a site with a plausible runner-up, or a pair of which either site has one.
type Doubt struct {
	Sites               []int
	Likeliest, RunnerUp Choice
}

// Choice is a letter for each site of a Doubt.
type Choice struct {
	Letters     string
	Probability float64 // of them together
}

// Doubts returns those of the likeliest sequence, in the order of their first sites.
func (p *Posterior) Doubts() (doubts []Doubt) {
	isPaired := make([]bool, len(p.Sequence))
	for k, pair := range slices.Concat(p.Helices...) {
		likeliest, areBases := rnamodel.PairStateOf(p.Sequence[pair.Five], p.Sequence[pair.Three])
		if !areBases {
			continue
		}
		isPaired[pair.Five] = true
		isPaired[pair.Three] = true
		choice := func(state rnamodel.PairState) Choice { return Choice{state.String(), float64(p.Pairs[k][state])} }
		if other, isDoubtful := p.otherPair(k, pair, likeliest); isDoubtful {
			doubts = append(doubts, Doubt{[]int{pair.Five, pair.Three}, choice(likeliest), choice(other)})
		}
	}
	for site, letter := range p.Sequence {
		likeliest, isBase := rnamodel.StateOf(letter)
		if !isBase || isPaired[site] {
			continue
		}
		choice := func(base int) Choice { return Choice{rnamodel.Bases[base : base+1], float64(p.Bases[site][base])} }
		if second := p.runnerUp(site, likeliest); second != none {
			doubts = append(doubts, Doubt{[]int{site}, choice(likeliest), choice(second)})
		}
	}
	slices.SortFunc(doubts, func(a, b Doubt) int { return cmp.Compare(a.Sites[0], b.Sites[0]) })
	return doubts
}

const none = -1

// asWritten has the five decimals of the tables, so that a folder of results and the run that wrote it break ties alike.
func asWritten(p float32) float64 { return math.Round(float64(p) * 1e5) }

// runnerUp returns the likeliest other base of a site, or none if that is not plausible.
func (p *Posterior) runnerUp(site, likeliest int) int {
	const nearlyPlausible = Plausible - 0.001 // below which rounding cannot matter
	second, most := none, asWritten(Plausible)-1
	for base, probability := range &p.Bases[site] {
		if base != likeliest && probability > nearlyPlausible && asWritten(probability) > most {
			second = base
			most = asWritten(probability)
		}
	}
	return second
}

// otherPair returns the likeliest state in which a doubtful site has its runner-up, and no doubtful site keeps its base.
func (p *Posterior) otherPair(k int, pair rnamodel.Pair, likeliest rnamodel.PairState) (other rnamodel.PairState, isDoubtful bool) {
	five, three := likeliest.Bases()
	secondFive, secondThree := p.runnerUp(pair.Five, five), p.runnerUp(pair.Three, three)
	if secondFive == none && secondThree == none {
		return likeliest, false
	}
	most := -1.0
	for state := range rnamodel.PairState(rnamodel.PairStates) {
		x, y := state.Bases()
		keepsDoubtful := x == five && secondFive != none || y == three && secondThree != none
		if keepsDoubtful || x != secondFive && y != secondThree {
			continue
		}
		if probability := asWritten(p.Pairs[k][state]); probability > most {
			other = state
			most = probability
		}
	}
	return other, true
}

// Alternative returns the likeliest sequence with every doubt settled the other way.
func (p *Posterior) Alternative(doubts []Doubt) []byte {
	sequence := slices.Clone(p.Sequence)
	for _, d := range doubts {
		for i, site := range d.Sites {
			sequence[site] = d.RunnerUp.Letters[i]
		}
	}
	return sequence
}
