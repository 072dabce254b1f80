package prose

import (
	"fmt"
	"slices"

	"rnamf/decay"
	"rnamf/internal/ancestor"
	"rnamf/internal/findings"
	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/tree"
)

// Headline is a finding that a page opens with. Following it shows a figure, and may choose a view of the
// structure, a branch, an ancestor, a pair or a flagged lineage.
type Headline struct {
	Text     string `json:"text"`
	Figure   string `json:"figure"`
	View     string `json:"view,omitempty"`
	Branch   int    `json:"branch,omitempty"`
	Ancestor *int   `json:"ancestor,omitempty"`
	Pair     *int   `json:"pair,omitempty"`
	Flag     *int   `json:"flag,omitempty"`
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

// Headlines returns the findings in the order of their interest.
func (r *Family) Headlines() []Headline {
	found := r.mainHeadlines()
	if len(r.Decay.Flags) == 0 && len(r.Losses) == 0 && len(r.Pairs) > 0 {
		found = append(found, Headline{Text: "No lineage breaks a helix more often than the model expects.", Figure: "tree"})
	}
	b := r.Busiest()[0]
	found = append(append(found, r.compensationHeadlines()...), Headline{
		Text: fmt.Sprintf("The branch to %s has the most change: %.1f of the tree's %.1f expected substitutions.",
			r.Label(b), r.Branches[b].Present, r.Total().Present),
		Figure: "branch", Branch: b,
	})
	if r.Fit != nil {
		found = append(found, Headline{Text: r.stackingHeadline(), Figure: "models"})
	}
	return found
}

// Brief returns those that a terminal has room for. A verdict on stacking is among them only if it is not circular.
func (r *Family) Brief() []string {
	brief := TextsOf(r.mainHeadlines())
	if r.Fit != nil && r.Prediction == nil {
		brief = append(brief, r.stackingHeadline())
	}
	return append(brief, r.MethodLine())
}

// mainHeadlines tell of the structure, the tree, its root, and anything odd.
func (r *Family) mainHeadlines() (found []Headline) {
	if r.Comparison != nil {
		found = append(found, Headline{Text: r.Verdict(), Figure: "scatter"})
	}
	found = append(found, Headline{Text: r.describeStructure(), Figure: "structure", View: "conservation"},
		Headline{Text: r.describeTree(), Figure: "tree"}, Headline{Text: r.describeRoot(), Figure: "structure", Ancestor: new(0)})
	return slices.Concat(found, r.decayHeadlines(), r.lossHeadlines())
}

func (r *Family) describeStructure() string {
	if len(r.Pairs) == 0 {
		return "The structure has no pairs."
	}
	size := textio.Count(len(r.Pairs), "pair", "pairs") + " in " + textio.Count(len(findings.Stems(r.HelixPairs)), "stem", "stems")
	text := "The structure has " + size + "."
	if p := r.Prediction; p != nil && p.Genes == nil {
		text = fmt.Sprintf("The predicted structure has %s, %d with a probability of %g or more.", size, p.Summary().Sure, findings.SurePair)
	}
	if covarying := r.Consensus.CovaryingPairs(); covarying > 0 {
		text += fmt.Sprintf(" In %d, both bases change and still pair.", covarying)
	}
	return text
}

func (r *Family) describeTree() string {
	t := r.Data.Tree
	size := "The tree has " + textio.Count(len(t.Tips()), "tip", "tips")
	switch {
	case r.Search != nil && r.Search.Cost != nil:
		return DescribeSupports(findings.CountSplits(r.Search.Tree)) + " " + DescribeCost(r.Search)
	case r.Search != nil:
		return DescribeSupports(findings.CountSplits(r.Search.Tree))
	case findings.HasOwnSupports(t):
		return DescribeSupports(findings.CountSplits(t))
	case slices.ContainsFunc(t.Nodes, func(n tree.Node) bool { return n.Support() != "" }):
		return size + ", and the supports that it came with."
	}
	return size + ", and no supports."
}

func (r *Family) describeRoot() string {
	var p ancestor.Posterior
	p.Set(r.Result, 0)
	expected, bases := p.Errors(p.Sequence), basesIn(p.Sequence)
	text := fmt.Sprintf("The ancestor at the root has %s. Expect %.1f errors in it.", textio.Count(bases, "base", "bases"), expected.All())
	if findings.IsUnrooted(r.Data.Tree) {
		text += " The tree is unrooted, so that need not be the oldest."
	}
	if isAGuess(expected, bases) {
		text += " " + mostlyAGuess
	}
	return text
}

// Finder names the nodes. It is for one thread at a time, and so are Label and Headlines.
func (r *Family) Finder() *names.Finder {
	if r.finder == nil {
		r.finder = names.Nodes(r.Data.Tree)
	}
	return r.finder
}

// Label is how people are told of a node.
func (r *Family) Label(node int) string { return r.Finder().Label(node) }

func (r *Family) compensationHeadlines() []Headline {
	sum, most := r.AllCompensation()
	if sum == (findings.Compensation{}) {
		return nil
	}
	return []Headline{{
		Text: fmt.Sprintf("The branches show %d compensatory changes, and %d half-compensatory ones. Pair %s has most.",
			sum.Full, sum.Half, r.Numbering.pairName(r.Pairs[most].Five, r.Pairs[most].Three)+r.inPart(r.Pairs[most])),
		Figure: "pair", Pair: &most,
	}}
}

func (r *Family) decayHeadlines() []Headline {
	flags := r.Decay.Flags
	if len(flags) == 0 {
		return nil
	}
	f := flags[0]
	place := "On the branch to "
	if f.Scope == decay.Clade {
		place = "In the clade of "
	}
	helix := r.Helices[f.Helix].Helix
	text := fmt.Sprintf("%s%s, pairs of %s break %.1f times where %.2g are expected (E = %.1g).",
		place, r.Label(f.Branch), HelixLabels(r.HelixPairs)[f.Helix]+r.inPart(helix[0]), f.Breaking, f.Expected, f.E)
	if len(flags) > 1 {
		text += " " + textio.Count(len(flags)-1, "other case stands", "other cases stand") + " out."
	}
	return []Headline{{Text: text, Figure: "tree", Flag: new(0)}}
}
