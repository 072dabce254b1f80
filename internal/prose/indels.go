package prose

import (
	"fmt"
	"strings"

	"rnamf/indel"
	"rnamf/internal/format/textio"
)

// lostStrands names what an event takes from a helix, or returns nothing.
func lostStrands(effect indel.Effect, helix string) string {
	switch {
	case effect.LosesFive && effect.LosesThree:
		return "both strands of " + helix
	case effect.LosesFive:
		return "the 5' strand of " + helix
	case effect.LosesThree:
		return "the 3' strand of " + helix
	}
	return ""
}

// EffectsOf lists the helices that an event touches, and the strands that it takes. It takes a name for each helix.
func (r *Family) EffectsOf(e indel.Event, helices []string) (touched, lost []string) {
	for k, h := range r.Helices {
		effect := e.On(h.Helix)
		if effect.Touches {
			touched = append(touched, helices[k])
		}
		if strands := lostStrands(effect, helices[k]); strands != "" {
			lost = append(lost, strands)
		}
	}
	return touched, lost
}

// lossHeadlines reports the largest clade that lost a strand of a helix, if any did.
func (r *Family) lossHeadlines() []Headline {
	if len(r.Losses) == 0 {
		return nil
	}
	e, tips := r.LargestLoss(), r.Data.Tree.TipCounts()
	who := r.Label(e.Branch)
	if tips[e.Branch] > 1 {
		who = fmt.Sprintf("The clade of %s, with %d tips,", who, tips[e.Branch])
	}
	_, lost := r.EffectsOf(e, HelixLabels(r.HelixPairs))
	if len(lost) > 2 {
		lost = []string{lost[0] + ", and strands of " + textio.Count(len(lost)-1, "other helix", "other helices")}
	}
	text := fmt.Sprintf("%s lost %s, with a probability of %.2f.", who, strings.Join(lost, " and "), e.Probability)
	if len(r.Losses) > 1 {
		text += " indels.tsv has " + textio.Count(len(r.Losses)-1, "other such deletion", "other such deletions") + "."
	}
	return []Headline{{Text: text, Figure: "branch", Branch: e.Branch}}
}
