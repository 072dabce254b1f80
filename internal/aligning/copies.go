package aligning

import (
	"bytes"
	"cmp"
	"hash/crc32"
	"slices"
)

// source says where a sequence stands within one that is aligned.
type source struct{ sequence, offset int }

// shortestPiece is the length from which a sequence that lies within another is taken for a trimmed copy of it.
const shortestPiece = 25

// withoutCopies returns the sequences that must be aligned: those that are neither empty nor part of another. Their order
// depends only on their letters. It is as good as random, but that whole sequences among many short reads come first.
func withoutCopies(all [][]byte) (distinct [][]byte, sources []source) {
	order := slices.DeleteFunc(countTo[int](len(all)), func(x int) bool { return len(all[x]) == 0 })
	slices.SortFunc(order, func(x, y int) int { return cmp.Or(len(all[y])-len(all[x]), bytes.Compare(all[x], all[y])) })
	sketches := sketchAll(all)
	sources = make([]source, len(all))
	var kept []int
	find := func(x int) source {
		for _, y := range kept {
			if len(all[y]) == len(all[x]) || len(all[x]) < shortestPiece {
				break
			}
			if !sketches[x].isWithin(sketches[y]) {
				continue
			}
			if offset := bytes.Index(all[y], all[x]); offset >= 0 && offset == bytes.LastIndex(all[y], all[x]) {
				return source{y, offset}
			}
		}
		kept = append(kept, x)
		return source{x, 0}
	}
	for rank, x := range order {
		if rank > 0 && bytes.Equal(all[x], all[order[rank-1]]) {
			sources[x] = sources[order[rank-1]]
		} else {
			sources[x] = find(x)
		}
	}
	places, rankOf := make([]uint32, len(all)), make([]int, len(all))
	usual := usualLength(pick(all, kept))
	for _, x := range kept {
		if len(all[x]) <= 2*usual {
			places[x] = crc32.ChecksumIEEE(all[x])
		}
	}
	slices.SortStableFunc(kept, func(x, y int) int { return cmp.Compare(places[x], places[y]) })
	for rank, x := range kept {
		rankOf[x] = rank
		distinct = append(distinct, all[x])
	}
	for _, x := range order {
		sources[x].sequence = rankOf[sources[x].sequence]
	}
	return distinct, sources
}

// ofCopies gives each sequence its part of the row of its source.
func ofCopies(all [][]byte, sources []source, distinct []Row) (rows []Row) {
	for x, s := range sources {
		from, end := distinct[s.sequence], s.offset+len(all[x])
		rows = append(rows, Row{from.Columns[s.offset:end], from.Probabilities[s.offset:end], from.IsPlaced})
	}
	return rows
}
