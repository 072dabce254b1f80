package prose

import (
	"fmt"

	"rnamf/internal/findings"
	"rnamf/internal/format/textio"
	"rnamf/internal/load"
)

func sizeOf(p *findings.Prediction) string {
	sum := p.Summary()
	if sum.Pairs == 0 {
		return "no pairs"
	}
	text := fmt.Sprintf("%s, %d of them with a probability of %g or more",
		textio.Count(sum.Pairs, "pair", "pairs"), sum.Sure, findings.SurePair)
	if sum.InPseudoknots > 0 {
		text += fmt.Sprintf(" and %d in pseudoknots", sum.InPseudoknots)
	}
	if sum.Kept > 0 {
		text += fmt.Sprintf(", with the %d that were given to keep", sum.Kept)
	}
	return text
}

// FoldDoubts says why the structure may not be believed.
func FoldDoubts(p *findings.Prediction) (doubts []string) {
	for _, gene := range p.Genes {
		for _, doubt := range FoldDoubts(&findings.Prediction{Result: gene.Result}) {
			doubts = append(doubts, load.InGene(gene.Name, doubt))
		}
		if !gene.IsLikely() {
			doubts = append(doubts, "If a gene is no structured RNA, name it to --unpaired or --codons.")
		}
	}
	if p.Genes != nil {
		return doubts
	}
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

// Predicted is the note of a job that goes on with a structure of its own.
func Predicted(p *findings.Prediction) string {
	if p.Genes != nil {
		var genes []string
		for _, gene := range p.Genes {
			genes = append(genes, gene.Name)
		}
		return "Some genes have no structure, so theirs is predicted: " + sizeOf(p) + "." +
			textio.Listed("Genes", genes)
	}
	if kept := p.Summary().Kept; kept > 0 {
		return fmt.Sprintf("No structure was given, so one is predicted, with the %d pairs that were given to keep.", kept)
	}
	return "No structure was given, so one is predicted."
}

// Fold words a prediction that was asked for.
type Fold struct {
	*findings.Fold
	Numbering Numbering
}

func (f *Fold) namesOf(fate findings.Fate) (names []string) {
	for _, p := range f.With(fate) {
		names = append(names, f.Numbering.pairName(p.Five, p.Three))
	}
	return names
}

// Headlines returns the few findings that matter most.
func (f *Fold) Headlines() (found []Headline) {
	if chosen := f.Chosen(); len(chosen) > 0 {
		changed := 0
		for _, p := range chosen {
			changed += min(1, p.Compensatory)
		}
		found = append(found, Headline{Text: "The predicted structure has " + sizeOf(f.Prediction) + ".", Figure: "structure"}, Headline{
			Text:   fmt.Sprintf("In %d of its pairs, near relatives differ in both bases and still pair.", changed),
			Figure: "pairs",
		})
	} else {
		found = append(found, Headline{Text: "No pair is likely enough to be predicted.", Figure: "arcs"})
	}
	if f.Given == nil {
		return found
	}
	some := func(names []string) string {
		if len(names) == 0 {
			return "none"
		}
		return fmt.Sprintf("%d (%s)", len(names), textio.FirstFew(names))
	}
	return append(found, Headline{
		Text: fmt.Sprintf("Of the given structure's %s it keeps %d and drops %s. It adds %s.",
			textio.Count(len(f.Given.Pairs()), "pair", "pairs"),
			len(f.namesOf(findings.Kept)), some(f.namesOf(findings.Dropped)), some(f.namesOf(findings.Added))),
		Figure: "arcs",
	})
}

// FoldIsNoTest goes with every prediction that was asked for.
const FoldIsNoTest = "This is a prediction, and no test: `rnamf support` says for which pairs evolution gives evidence."

// Details says what was folded.
func (f *Fold) Details() []string {
	return []string{
		fmt.Sprintf("The data are %s of %s. The fold uses %d of the sequences, and the %d columns that enough of them fill.",
			textio.Count(len(f.Alignment.Sequences), "sequence", "sequences"),
			textio.Count(len(f.Structure), "column", "columns"), f.Sequences, f.Columns),
		FoldIsNoTest,
	}
}
