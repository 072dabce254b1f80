package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rnamf/indel"
	"rnamf/internal/ancestor"
	"rnamf/internal/app/outdir"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
)

// lostStrands names what an event takes from a helix, or returns nothing.
func lostStrands(effect indel.Effect, h rnamodel.Helix) string {
	switch {
	case effect.LosesFive && effect.LosesThree:
		return "both strands of " + h.String()
	case effect.LosesFive:
		return "the 5' strand of " + h.String()
	case effect.LosesThree:
		return "the 3' strand of " + h.String()
	}
	return ""
}

// effectsOf names the helices that an event touches, and the strands that it takes.
func (r *Run) effectsOf(e indel.Event) (touched, lost []string) {
	for _, h := range r.Helices {
		effect := e.On(h.Helix)
		if effect.Touches {
			touched = append(touched, h.Helix.String())
		}
		if strands := lostStrands(effect, h.Helix); strands != "" {
			lost = append(lost, strands)
		}
	}
	return touched, lost
}

func kindOf(e indel.Event) string {
	if e.IsInsertion {
		return "insertion"
	}
	return "deletion"
}

// eventsOn returns the insertions and deletions of a branch.
func (r *Run) eventsOn(branch int) []indel.Event {
	firstOn := func(b int) int {
		i, _ := slices.BinarySearchFunc(r.Gaps.Events, b, func(e indel.Event, b int) int { return e.Branch - b })
		return i
	}
	return r.Gaps.Events[firstOn(branch):firstOn(branch+1)]
}

func (r *Run) indelsFile() outdir.File {
	return tableFile("indels.tsv", r.header("branch kind site_first site_last bases probability helices lost"), func(t *table) {
		for _, e := range r.Gaps.Events {
			first, last := e.Sites[0], e.Sites[len(e.Sites)-1]
			touched, lost := r.effectsOf(e)
			t.cell(r.names[e.Branch]).cell(kindOf(e)).whole(first + 1).whole(last + 1).whole(len(e.Sites))
			t.probabilities(float32(e.Probability)).cell(strings.Join(touched, ", ")).cell(strings.Join(lost, ", "))
			r.end(t, first, last)
		}
	})
}

func (r *Run) ancestralGapsFile() outdir.File {
	return tableFile("ancestral_gaps.tsv", r.header("node site p_gap"), func(t *table) {
		addChance := func(row []float64, node, site int) []float64 { return append(row, 1-r.Gaps.Probability(node, site)) }
		for node, chances := range byNode(r.ancestors(), len(r.Data.Structure), addChance) {
			for site, chance := range chances {
				if min(chance, 1-chance) >= ancestor.LeastGapDoubt {
					r.end(t.cell(r.names[node]).whole(site+1).probabilities(float32(chance)), site)
				}
			}
		}
	})
}

// likelyLoss is the probability from which the loss of a strand is a finding.
const likelyLoss = 0.5

// lossHeadlines reports the largest clade that lost a strand of a helix, if any did.
func (r *Run) lossHeadlines() []headline {
	losses := slices.DeleteFunc(slices.Clone(r.Gaps.Events), func(e indel.Event) bool {
		if e.Probability < likelyLoss {
			return true
		}
		_, lost := r.effectsOf(e)
		return len(lost) == 0
	})
	if len(losses) == 0 {
		return nil
	}
	tips := r.Data.Tree.TipCounts()
	e := slices.MaxFunc(losses, func(a, b indel.Event) int {
		return cmp.Or(tips[a.Branch]-tips[b.Branch], cmp.Compare(a.Probability, b.Probability))
	})
	who := r.nameOf(e.Branch)
	if tips[e.Branch] > 1 {
		who = fmt.Sprintf("The clade of %s, with %d tips,", who, tips[e.Branch])
	}
	_, lost := r.effectsOf(e)
	text := fmt.Sprintf("%s lost %s (probability %.2f).", who, firstFew(lost), e.Probability)
	if len(losses) > 1 {
		text += " indels.tsv has " + textio.Count(len(losses)-1, "other such deletion", "other such deletions") + "."
	}
	return []headline{{Text: text, Figure: "branch", Branch: e.Branch}}
}
