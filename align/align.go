// Package align aligns RNA sequences with their structure in mind, and says how sure each base and column is.
// docs/aligning.md gives the method.
package align

import (
	"bytes"
	"context"
	"slices"

	"rnamf/internal/aligning"
	"rnamf/internal/folding"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// Settings tunes Sequences and Add. The zero value works.
type Settings struct {
	Threads  int                // by default all processors; results do not depend on it
	Progress func(done float64) // if set, it is told the share of the work that is done
}

func (s Settings) team() aligning.Team {
	team := aligning.Learned().NewTeam(s.Threads)
	team.Progress = s.Progress
	return team
}

// Result is an alignment, and how far to trust it.
type Result struct {
	// Alignment has the sequences in the order that they came in, and the Confidence of each column.
	Alignment *msa.Alignment
	// Confidence has for each base of each row, gaps aside, the expected share of the others in its column that it is
	// homologous with. For a base that is alone there, it is the probability that it has no homologue.
	Confidence [][]float32
	// ShareRight is the share of the matches between bases that are expected to be right, with copies counted once.
	// RowShareRight is that of each row's matches: 0 for a row that has none, and 1 for one that was aligned already.
	ShareRight    float64
	RowShareRight []float64
	// Turned lists the rows that were on the other strand, and are now their reverse complement. Unrelated lists those that
	// seem to be no homologues. They are aligned all the same.
	Turned, Unrelated []int

	// After Add, Kept is how many of the first rows were aligned already. They have no Confidence. KeptColumns says
	// where each of their columns now is.
	Kept        int
	KeptColumns []int
}

// Sequences aligns them afresh, without any gaps that they have. Their order changes nothing. Too many sequences, or too
// long a one, give an error that wraps branching.ErrTooLarge.
func Sequences(ctx context.Context, sequences []msa.Sequence, settings Settings) (*Result, error) {
	if err := Check(sequences); err != nil {
		return nil, err
	}
	team := settings.team()
	return onOneStrand(nil, sequences, func(letters [][]byte) (*draft, error) {
		rows, err := team.Align(ctx, letters)
		return &draft{rows: rows, width: aligning.Width(rows)}, err
	})
}

// Add aligns more sequences to an alignment, and puts them after its rows. Its columns stay whole and in their order, and
// new ones come in where insertions need them. Its structure may be nil.
func Add(
	ctx context.Context, to *msa.Alignment, structure rnamodel.Structure, added []msa.Sequence, settings Settings,
) (*Result, error) {
	if err := CheckAdd(to, structure, added); err != nil {
		return nil, err
	}
	team, base := settings.team(), baseOf(to, structure)
	return onOneStrand(base.Letters, added, func(letters [][]byte) (*draft, error) {
		rows, moved, err := team.Add(ctx, base, letters)
		if err != nil {
			return nil, err
		}
		return &draft{kept: to, moved: moved[:base.Width], rows: rows, width: int(moved[base.Width])}, nil
	})
}

func baseOf(a *msa.Alignment, structure rnamodel.Structure) aligning.Base {
	const ofGivenPair = 0.9 // as sure as a predicted pair gets
	base := aligning.Base{Letters: lettersOf(a.Sequences), Width: a.Columns()}
	certain := slices.Repeat([]float32{1}, a.Columns())
	for _, s := range a.Sequences {
		columns := aligning.ColumnsOf(s.Bases)
		base.Rows = append(base.Rows, aligning.Row{Columns: columns, Probabilities: certain[:len(columns)]})
	}
	for _, p := range structure.Pairs() {
		base.Pairs = append(base.Pairs, folding.Pair{Five: p.Five, Three: p.Three, Probability: ofGivenPair})
	}
	return base
}

func lettersOf(sequences []msa.Sequence) (all [][]byte) {
	for _, s := range sequences {
		all = append(all, bytes.ReplaceAll(s.Bases, []byte{msa.Gap}, nil))
	}
	return all
}
