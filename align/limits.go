package align

import (
	"errors"
	"fmt"
	"slices"

	"rnamf/branching"
	"rnamf/internal/format/textio"
	"rnamf/internal/model/iupac"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// The limits. Time grows about in proportion to each (docs/performance.md).
const (
	mostSequences = 20_000 // distinct ones
	mostBases     = 6000   // of one, which leaves room for 28S rRNA
)

// Check reports at once whether Sequences would refuse them.
func Check(sequences []msa.Sequence) error {
	if len(sequences) < 2 {
		return errors.New("an alignment needs at least two sequences; add some relatives")
	}
	return checkSequences(sequences, mostSequences)
}

// CheckAdd reports at once whether Add would refuse them.
func CheckAdd(to *msa.Alignment, structure rnamodel.Structure, added []msa.Sequence) error {
	switch {
	case to == nil || len(to.Sequences) == 0 || !to.IsAligned():
		return errors.New("sequences can be added only to an alignment; align them all together instead")
	case structure != nil && len(structure) != to.Columns():
		return fmt.Errorf("the structure has %d columns but the alignment has %d; give it one for each", len(structure), to.Columns())
	case to.StrandBreaks != nil:
		return errors.New("the alignment has two strands; add to each apart, and join them again")
	}
	return errors.Join(checkSequences(to.Sequences, len(to.Sequences)), checkSequences(added, mostSequences))
}

func checkSequences(sequences []msa.Sequence, most int) error {
	var foreign, long textio.Offenders
	distinct := map[string]bool{}
	for x, letters := range lettersOf(sequences) {
		name := textio.Excerpt(sequences[x].Name)
		if site := slices.IndexFunc(letters, iupac.IsForeign); site >= 0 {
			foreign.Add("%s has %q as base %d", name, letters[site], site+1)
		}
		if len(letters) > mostBases {
			long.Add("%s has %d", name, len(letters))
		}
		if len(letters) > 0 {
			distinct[string(letters)] = true
		}
	}
	tooLong := fmt.Sprintf("sequences have more than the %d bases that can be aligned", mostBases)
	if err := long.Err(tooLong, "Cut out the gene."); err != nil {
		return fmt.Errorf("%w: %w", branching.ErrTooLarge, err)
	}
	switch {
	case len(distinct) == 0:
		return errors.New("the sequences have no bases; check that this is the right file")
	case len(distinct) > most:
		return fmt.Errorf("%w: these are %d distinct sequences, and at most %d can be aligned at once; "+
			"align some, and add the others in parts with `rnamf align --add`", branching.ErrTooLarge, len(distinct), most)
	}
	return foreign.Err("sequences have other letters than msa.ReadSequences gives", "Write upper-case IUPAC codes, with U for T.")
}
