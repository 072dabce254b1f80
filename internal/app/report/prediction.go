package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"rnamf/fold"
	"rnamf/internal/app/outdir"
	"rnamf/internal/format/pairing"
	"rnamf/internal/format/textio"
	"rnamf/msa"
)

// Prediction is a structure that was predicted, with the sequences that it is for.
type Prediction struct {
	*fold.Result
	Alignment *msa.Alignment
}

// surePair is the probability from which a pair counts as sure.
const surePair = 0.9

type predictionSummary struct {
	Pairs         int  `json:"pairs"`
	Sure          int  `json:"sure_pairs"`
	InPseudoknots int  `json:"pseudoknot_pairs"`
	Likely        bool `json:"structure_likely"`
	RestsOnEnergy bool `json:"rests_on_energy"`
}

func (p *Prediction) summary() *predictionSummary {
	if p == nil {
		return nil
	}
	sum := &predictionSummary{Pairs: len(p.Structure.Pairs()), Likely: p.IsLikely(), RestsOnEnergy: p.RestsOnEnergy()}
	sum.InPseudoknots = sum.Pairs - strings.Count(p.Structure.WUSS(), "(")
	for _, pair := range p.Chosen() {
		if pair.Probability >= surePair {
			sum.Sure++
		}
	}
	return sum
}

func (p *Prediction) size() string {
	sum := p.summary()
	if sum.Pairs == 0 {
		return "no pairs"
	}
	text := fmt.Sprintf("%s, %d of them with a probability of %g or more",
		textio.Count(sum.Pairs, "pair", "pairs"), sum.Sure, surePair)
	if sum.InPseudoknots > 0 {
		text += fmt.Sprintf(" and %d in pseudoknots", sum.InPseudoknots)
	}
	return text
}

// doubts says why the structure may not be believed.
func (p *Prediction) doubts() (doubts []string) {
	if !p.IsLikely() {
		text := "No structure is likely in this alignment."
		if len(p.Chosen()) > 0 {
			text += " The predicted pairs are guesses."
		}
		doubts = append(doubts, text)
	}
	if p.RestsOnEnergy() {
		doubts = append(doubts, "The sequences differ too little for evolution to tell, so the fold rests on energy alone. "+
			"Add more distant relatives.")
	}
	return doubts
}

// Notes returns the warnings of a command that went on with the prediction.
func (p *Prediction) Notes() []string {
	return append([]string{"No structure was given, so one is predicted and saved as structure.dbn: " + p.size() +
		". See it with `rnamf fold`, or give your own with --structure."}, p.doubts()...)
}

// files returns none if there is no prediction.
func (p *Prediction) files(n Numbering) []outdir.File {
	if p == nil {
		return nil
	}
	const header = "site5 site3 probability in_structure canonical compensatory half_compensatory breaking"
	return []outdir.File{
		textFile("structure.dbn", func() string { return pairing.Brackets(p.Structure) + "\n" }),
		{Name: "structure.sto", Write: p.writeStockholm},
		tableFile("fold.tsv", n.header(header), func(t *table) {
			for _, pair := range p.Pairs {
				t.whole(pair.Five+1).whole(pair.Three+1).digits(pair.Probability, 4)
				t.truth(p.Structure[pair.Five] == pair.Three)
				t.digits(pair.Canonical, 3).whole(pair.Compensatory).whole(pair.HalfCompensatory).whole(pair.Breaking)
				n.end(t, pair.Five, pair.Three)
			}
		}),
	}
}

func (p *Prediction) writeStockholm(w io.Writer) error {
	file := newStockholm(w, "The consensus structure predicted by rnamf", p.Alignment.Sequences)
	for i, s := range p.Alignment.Sequences {
		file.line(file.words[i], s.Bases)
	}
	return file.end(strings.NewReplacer("(", "<", ")", ">").Replace(p.Structure.WUSS())) // as in Rfam
}

// probabilityOf returns 0 for a pair that is too unlikely to be listed.
func (p *Prediction) probabilityOf(five, three int) float64 {
	k, isListed := slices.BinarySearchFunc(p.Pairs, []int{five, three}, func(pair fold.Pair, sites []int) int {
		return slices.Compare([]int{pair.Five, pair.Three}, sites)
	})
	if !isListed {
		return 0
	}
	return p.Pairs[k].Probability
}
