package aligning

import (
	"context"
	"slices"

	"rnamf/internal/folding"
)

// mostGuides is how many of the sequences of a large family may guide others into the alignment.
const mostGuides = 1000

// Align takes sequences of upper-case codes without gaps, of which some must have bases. Each two of a core are aligned,
// and the others are then added to it. The order of the sequences changes nothing.
func (t Team) Align(ctx context.Context, all [][]byte) ([]Row, error) {
	distinct, sources := withoutCopies(all)
	rows, err := t.AlignDistinct(ctx, distinct)
	if err != nil {
		return nil, err
	}
	return ofCopies(all, sources, t.Calibration.apply(rows)), nil
}

// AlignDistinct is Align without the care for copies, for the order, and for calibration.
func (t Team) AlignDistinct(ctx context.Context, distinct [][]byte) ([]Row, error) {
	b := t.newBuilder(distinct)
	b.core = representatives(b.sketches, countTo[int](min(len(distinct), mostGuides)), b.effort.core)
	rest := slices.DeleteFunc(countTo[int](len(distinct)), func(x int) bool { return slices.Contains(b.core, x) })
	b.work = len(b.core)*(len(b.core)-1)/2 + len(rest)*b.effort.partners
	if err := b.alignCore(ctx); err != nil {
		return nil, err
	}
	if len(rest) > 0 {
		if err := b.foldCore(ctx); err != nil {
			return nil, err
		}
	}
	return b.rows, b.add(ctx, rest)
}

// Base is an alignment that sequences are added to.
type Base struct {
	Letters [][]byte // without gaps
	Rows    []Row
	Width   int
	Pairs   []folding.Pair // of its columns; nil to have them predicted
}

// Add aligns sequences to a base, whose rows stay as they are to each other. It returns the rows of the sequences, and the
// column that each of the base's has become, followed by the whole width.
func (t Team) Add(ctx context.Context, base Base, added [][]byte) (rows []Row, columns []int32, err error) {
	distinct, sources := withoutCopies(added)
	known := len(base.Letters)
	b := t.newBuilder(slices.Concat(base.Letters, distinct))
	b.setBase(base)
	rest := countTo[int](len(b.letters))[known:]
	b.work = len(rest) * b.effort.partners
	if base.Pairs == nil {
		err = b.foldCore(ctx)
	}
	if err == nil {
		err = b.add(ctx, rest)
	}
	if err != nil {
		return nil, nil, err
	}
	return ofCopies(added, sources, t.Calibration.apply(b.rows)[known:]), b.original, nil
}
