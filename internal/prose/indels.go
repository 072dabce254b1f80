package prose

import (
	"fmt"

	"rnamf/indel"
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

// EffectsOf names the helices that an event touches, and the strands that it takes.
func (r *Family) EffectsOf(e indel.Event) (touched, lost []string) {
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

// lossHeadlines reports the largest clade that lost a strand of a helix, if any did.
func (r *Family) lossHeadlines() []Headline {
	losses, e := r.Losses()
	if len(losses) == 0 {
		return nil
	}
	tips := r.Data.Tree.TipCounts()
	who := r.Label(e.Branch)
	if tips[e.Branch] > 1 {
		who = fmt.Sprintf("The clade of %s, with %d tips,", who, tips[e.Branch])
	}
	_, lost := r.EffectsOf(e)
	text := fmt.Sprintf("%s lost %s (probability %.2f).", who, textio.FirstFew(lost), e.Probability)
	if len(losses) > 1 {
		text += " indels.tsv has " + textio.Count(len(losses)-1, "other such deletion", "other such deletions") + "."
	}
	return []Headline{{Text: text, Figure: "branch", Branch: e.Branch}}
}
