package prose

import (
	"fmt"

	"rnamf/decay"
	"rnamf/internal/findings"
	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
)

// Headline is a finding that a page opens with. Following it shows a figure, and may choose a branch, a pair or a
// flagged lineage.
type Headline struct {
	Text   string `json:"text"`
	Figure string `json:"figure"`
	Branch int    `json:"branch,omitempty"`
	Pair   *int   `json:"pair,omitempty"`
	Flag   *int   `json:"flag,omitempty"`
}

// TextsOf returns the sentences alone.
func TextsOf(headlines []Headline) (texts []string) {
	for _, h := range headlines {
		texts = append(texts, h.Text)
	}
	return texts
}

// Family words an inference. All but Doubts need its tally.
type Family struct {
	*findings.Family
	Numbering Numbering
	Gene      string // if the findings are those of one among several

	finder *names.Finder // made for the first label
}

// Headlines returns the few findings that matter most.
func (r *Family) Headlines() (found []Headline) {
	if r.Comparison != nil {
		found = append(found, Headline{Text: r.Verdict(), Figure: "scatter"})
	}
	if r.Fit != nil {
		found = append(found, Headline{Text: r.stackingHeadline(), Figure: "models"})
	}
	if len(r.Pairs) > 0 {
		found = append(found, r.compensationHeadline(), r.decayHeadline())
	}
	found = append(found, r.lossHeadlines()...)
	b := r.Busiest()[0]
	return append(found, Headline{
		Text: fmt.Sprintf("The branch to %s has the most change: %.1f of the tree's %.1f expected substitutions.",
			r.Label(b), r.Branches[b].Present, r.Total().Present),
		Figure: "branch", Branch: b,
	})
}

// Label is how people are told of a node. It is for one thread at a time, and so is Headlines.
func (r *Family) Label(node int) string {
	if r.finder == nil {
		r.finder = names.Nodes(r.Data.Tree)
	}
	return r.finder.Label(node)
}

func (r *Family) compensationHeadline() Headline {
	sum, most := r.AllCompensation()
	if sum == (findings.Compensation{}) {
		return Headline{Text: "No branch shows a compensatory or half-compensatory change.", Figure: "structure"}
	}
	return Headline{
		Text: fmt.Sprintf("Pairs change and still pair: %d times in both bases (compensatory), and %d times in one (half-compensatory). "+
			"Pair %s has most.",
			sum.Full, sum.Half, r.Numbering.pairName(r.Pairs[most].Five, r.Pairs[most].Three)+r.inPart(r.Pairs[most])),
		Figure: "pair", Pair: &most,
	}
}

func (r *Family) decayHeadline() Headline {
	flags := r.Decay.Flags
	if len(flags) == 0 {
		return Headline{Text: "No lineage breaks a helix more often than the model expects.", Figure: "tree"}
	}
	f := flags[0]
	place := "On the branch to "
	if f.Scope == decay.Clade {
		place = "In the clade of "
	}
	helix := r.Helices[f.Helix].Helix
	text := fmt.Sprintf("%s%s, pairs of %s break %.1f times where %.2g are expected (E = %.1g).",
		place, r.Label(f.Branch), HelixLabel(helix)+r.inPart(helix[0]), f.Breaking, f.Expected, f.E)
	if len(flags) > 1 {
		text += " " + textio.Count(len(flags)-1, "other case stands", "other cases stand") + " out."
	}
	return Headline{Text: text, Figure: "tree", Flag: new(0)}
}
