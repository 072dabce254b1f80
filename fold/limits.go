package fold

import (
	"errors"
	"fmt"

	"rnamf/branching"
	"rnamf/internal/folding"
	"rnamf/internal/model/census"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// mostColumns is how many can be folded with pairs of any span, in about half a minute and 1 GB.
const mostColumns = 6000

// Check reports at once whether Predict would refuse an alignment for its length, or the settings.
func Check(a *msa.Alignment, settings Settings) error {
	switch err := validate(a, settings); {
	case err != nil:
		return err
	case settings.known().Parts != nil:
		return eachGene(a, settings, func(_ rnamodel.Gene, cut *msa.Alignment, own Settings) error { return Check(cut, own) })
	case a.Columns() <= mostColumns/2: // a break between strands counts as several
		return nil
	}
	return checkLength(folding.NewProfile(census.OfAlignment(a), a.StrandBreaks, nil).Places, max(0, settings.MaxSpan))
}

func validate(a *msa.Alignment, settings Settings) error {
	if a == nil || len(a.Sequences) == 0 {
		return errors.New("the alignment has no sequences")
	}
	for _, s := range a.Sequences {
		if len(s.Bases) != a.Columns() {
			return errors.New("the sequences differ in length; align them first")
		}
	}
	return settings.known().validate(a)
}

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
