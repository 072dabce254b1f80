// Package prose puts findings into words, for the terminal, the pages and the library alike.
package prose

import (
	"fmt"
	"strings"

	"rnamf/rnamodel"
)

// OneLine puts spaces for line ends.
var OneLine = strings.NewReplacer("\n", " ", "\r", " ").Replace

// HelixLabel is a helix's name in a sentence or on a page. Files keep to one pattern, even for a single pair.
func HelixLabel(h rnamodel.Helix) string {
	if h[0] == h[len(h)-1] {
		return fmt.Sprintf("lone pair %d–%d", h[0].Five+1, h[0].Three+1)
	}
	return h.String()
}

// PairNames spells each state of a pair.
var PairNames = func() (names [rnamodel.PairStates]string) {
	for x := range names {
		names[x] = rnamodel.PairState(x).String()
	}
	return names
}()

// KindNames are those of the first values of rna.ChangeKind.
var KindNames = []string{"pair_breaking", "pair_restoring", "through_gu", "double"}
