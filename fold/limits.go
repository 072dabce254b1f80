package fold

import (
	"fmt"

	"rnamf/branching"
)

// mostColumns is how many can be folded with pairs of any span, in about half a minute and 1 GB.
const mostColumns = 6000

// checkLength allows as many couples of columns within the span as mostColumns have in all.
func checkLength(sites []int, span int) error {
	const mostCouples = mostColumns * (mostColumns - 1) / 2
	couples, first := 0, 0
	for last, site := range sites {
		for span > 0 && site-sites[first] > span {
			first++
		}
		couples += last - first
	}
	if couples <= mostCouples {
		return nil
	}
	return fmt.Errorf("%w: %d columns are to be folded, and the limit is %d for pairs of any span; "+
		"fold a part of the alignment, or set the longest span (--max-span in `rnamf fold`) to %d or less",
		branching.ErrTooLarge, len(sites), mostColumns, mostCouples/len(sites))
}
