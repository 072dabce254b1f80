package aligning

import (
	"bytes"
	"cmp"
	"context"
	"hash/crc32"
	"slices"

	"rnamf/internal/folding"
)

// builder is an alignment that grows.
type builder struct {
	Team
	letters  [][]byte
	effort   effort
	sketches []sketch
	folded   []*Sequence // nil until one is needed
	rows     []Row       // empty until the sequence is placed

	core, guides []int   // the placed sequences that stand for the family, and all that may be partners
	filled       []int32 // by column: how many placed sequences have a base there
	placed       int
	pairs        []folding.Pair // of the columns
	original     []int32        // the column that each of a Base's has become, and its end

	work, done int // in couples of sequences
}

func (t Team) newBuilder(letters [][]byte) *builder {
	return &builder{
		Team: t, letters: letters, effort: effortFor(usualLength(letters)), sketches: sketchAll(letters),
		folded: make([]*Sequence, len(letters)), rows: make([]Row, len(letters)),
	}
}

func (b *builder) advance(couples int) {
	b.done += couples
	if b.Progress != nil {
		b.Progress(float64(b.done) / float64(max(1, b.work)))
	}
}

// fold makes some sequences ready, and returns them.
func (b *builder) fold(ctx context.Context, which []int) ([]*Sequence, error) {
	lacking := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(which))), func(x int) bool { return b.folded[x] != nil })
	found, err := b.FoldAll(ctx, pick(b.letters, lacking))
	for k, x := range lacking {
		b.folded[x] = found[k]
	}
	return pick(b.folded, which), err
}

func pick[T any](all []T, which []int) (some []T) {
	for _, x := range which {
		some = append(some, all[x])
	}
	return some
}

func (b *builder) alignCore(ctx context.Context) error {
	members, err := b.fold(ctx, b.core)
	if err != nil {
		return err
	}
	g, couples := newGroup(members), len(members)*(len(members)-1)/2
	if err := b.rounds(ctx, g, func() { b.advance(couples / (LaterRounds + 1)) }); err != nil {
		return err
	}
	rows, err := g.rows(ctx)
	b.filled = make([]int32, Width(rows))
	for k, row := range rows {
		b.setRow(b.core[k], row)
	}
	b.guides = slices.Clone(b.core)
	b.advance(couples - b.done)
	return err
}

func (b *builder) setRow(x int, row Row) {
	b.rows[x] = row
	b.placed++
	for _, column := range row.Columns {
		b.filled[column]++
	}
}

// setBase takes the base's distinct rows for guides, in an order that depends on them alone.
func (b *builder) setBase(base Base) {
	b.filled = make([]int32, base.Width)
	b.original = countTo[int32](base.Width + 1)
	b.pairs = slices.Clone(base.Pairs)
	hashes := make([]uint32, len(base.Rows))
	for x, row := range base.Rows {
		if len(row.Columns) > 0 {
			b.guides = append(b.guides, x)
			hashes[x] = crc32.ChecksumIEEE(b.letters[x])
		}
	}
	compare := func(x, y int) int {
		return cmp.Or(cmp.Compare(hashes[x], hashes[y]), bytes.Compare(b.letters[x], b.letters[y]))
	}
	slices.SortFunc(b.guides, func(x, y int) int {
		return cmp.Or(compare(x, y), slices.Compare(base.Rows[x].Columns, base.Rows[y].Columns))
	})
	b.guides = slices.CompactFunc(b.guides, func(x, y int) bool { return compare(x, y) == 0 })
	for _, x := range b.guides {
		b.setRow(x, Row{Columns: slices.Clone(base.Rows[x].Columns), Probabilities: base.Rows[x].Probabilities})
	}
	b.core = slices.Clone(representatives(b.sketches, b.guides[:min(len(b.guides), mostGuides)], b.effort.core))
}

func (b *builder) foldCore(ctx context.Context) (err error) {
	b.pairs, err = b.consensus(ctx, pick(b.letters, b.core), pick(b.rows, b.core))
	return err
}

// add places sequences in waves, those with the nearest placed relative first. Each wave then guides the later ones. What
// is beyond the most guides is placed last, and guides none.
func (b *builder) add(ctx context.Context, rest []int) error {
	const largestWave = 32
	waiting := slices.Clone(rest[:min(len(rest), mostGuides)])
	last := rest[len(waiting):]
	likeness := make([]float32, len(b.letters)) // to the nearest guide
	for newest, added := b.guides, 0; len(waiting) > 0; added += len(newest) {
		for _, x := range waiting {
			likeness[x] = max(likeness[x], b.sketches[x].likeness(b.sketches[nearest(b.sketches, x, newest, 1)[0]]))
		}
		slices.SortStableFunc(waiting, func(x, y int) int { return cmp.Compare(likeness[y], likeness[x]) })
		size := min(largestWave, len(waiting), 2+min(added, len(waiting))/4)
		newest, waiting = waiting[:size], waiting[size:]
		if _, err := b.fold(ctx, newest); err != nil {
			return err
		}
		if err := b.placeAll(ctx, newest); err != nil {
			return err
		}
		b.guides = append(b.guides, newest...)
	}
	return b.placeAll(ctx, last)
}

// placeAll places each sequence without regard to the others, and then makes room for all.
func (b *builder) placeAll(ctx context.Context, wave []int) error {
	const eachBatch = 256 // between two reports of progress
	placements := make([]placement, len(wave))
	for first := 0; first < len(wave); first += eachBatch {
		batch := wave[first:min(len(wave), first+eachBatch)]
		partners := make([][]int, len(batch))
		err := b.each(ctx, len(batch), func(_ Team, k int) error {
			partners[k] = b.partnersOf(batch[k])
			return nil
		})
		if err == nil {
			_, err = b.fold(ctx, slices.Concat(partners...))
		}
		if err == nil {
			err = b.each(ctx, len(batch), func(alone Team, k int) (err error) {
				placements[first+k], err = b.place(ctx, alone, batch[k], partners[k])
				return err
			})
		}
		if err != nil {
			return err
		}
		b.advance(len(batch) * b.effort.partners)
	}
	for k, row := range b.makeRoom(placements) {
		b.setRow(wave[k], row)
	}
	return nil
}

// partnersOf returns the nearest guides, and for the sake of variety some of the core.
func (b *builder) partnersOf(x int) []int {
	partners := nearest(b.sketches, x, b.guides, (b.effort.partners+1)/2)
	others := slices.DeleteFunc(slices.Clone(b.core), func(y int) bool { return slices.Contains(partners, y) })
	return append(partners, nearest(b.sketches, x, others, b.effort.partners-len(partners))...)
}
