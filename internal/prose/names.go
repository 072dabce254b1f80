// Package prose puts findings into words, for the terminal, the pages and the library alike.
package prose

import (
	"fmt"
	"strings"

	"rnamf/internal/findings"
	"rnamf/rnamodel"
)

// OneLine puts spaces for line ends.
var OneLine = strings.NewReplacer("\n", " ", "\r", " ").Replace

// HelixLabels names all of a structure's helices for a sentence or a page, each beside its columns.
func HelixLabels(helices []rnamodel.Helix) []string {
	labels := findings.HelixNames(helices)
	for k, h := range helices {
		columns := h.String()
		if h[0] == h[len(h)-1] {
			columns = fmt.Sprintf("lone pair %d–%d", h[0].Five+1, h[0].Three+1)
		}
		labels[k] += " (" + columns + ")"
	}
	return labels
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
