package aligning

import (
	"slices"

	"rnamf/internal/solver/lattice"
)

// placement is a row in the columns that an alignment has so far.
type placement struct {
	Row
	isNew []bool // by site: it needs a new column, before the one that Row gives it
}

// eachInsertion visits the sites that need new columns in one place.
func (p placement) eachInsertion(visit func(before int32, sites []int32)) {
	var sites []int32
	for site, isNew := range p.isNew {
		if !isNew {
			continue
		}
		sites = append(sites, int32(site))
		if next := site + 1; next == len(p.isNew) || !p.isNew[next] || p.Columns[next] != p.Columns[site] {
			visit(p.Columns[site], sites)
			sites = sites[:0]
		}
	}
}

func (p *placement) extend(isNew bool, columns ...int32) {
	p.Columns = append(p.Columns, columns...)
	p.isNew = append(p.isNew, slices.Repeat([]bool{isNew}, len(columns))...)
}

// fillIn gives the sites that a chain leaves out any columns there that few sequences fill, and else new ones.
func (b *builder) fillIn(chain []lattice.Match, sites int) (p placement) {
	from := int32(0) // the first column that is still free
	for k, match := range append(chain, lattice.Match{Row: int32(sites), Column: int32(len(b.filled))}) {
		unmatched := int(match.Row) - len(p.Columns)
		var spare []int32
		for column := from; column < match.Column && unmatched > 0; column++ {
			if float64(b.filled[column]) <= mostInserted*float64(b.placed) {
				spare = append(spare, column)
			}
		}
		taken := min(unmatched, len(spare))
		isLeading := k == 0 && len(chain) > 0
		if isLeading { // a flank stays next to the rest
			p.extend(true, make([]int32, unmatched-taken)...)
			p.extend(false, spare[len(spare)-taken:]...)
		} else {
			p.extend(false, spare[:taken]...)
			p.extend(true, slices.Repeat([]int32{match.Column}, unmatched-taken)...)
		}
		if k < len(chain) {
			p.extend(false, match.Column)
		}
		from = match.Column + 1
	}
	return p
}

// makeRoom puts in the new columns that some placements need, and returns their rows. Insertions at one place share their
// columns, from the left; before the first column, from the right.
func (b *builder) makeRoom(placements []placement) (rows []Row) {
	needed := make([]int32, len(b.filled)+1) // before each column, and after the last
	for _, p := range placements {
		p.eachInsertion(func(before int32, sites []int32) { needed[before] = max(needed[before], int32(len(sites))) })
	}
	var filled []int32
	moved := make([]int32, len(needed))
	for column, count := range append(b.filled, 0) {
		filled = append(filled, make([]int32, needed[column])...)
		moved[column] = int32(len(filled))
		filled = append(filled, count)
	}
	b.filled = filled[:len(filled)-1]
	for _, row := range b.rows {
		move(row.Columns, moved)
	}
	move(b.original, moved)
	for k, p := range b.pairs {
		b.pairs[k].Five = int(moved[p.Five])
		b.pairs[k].Three = int(moved[p.Three])
	}
	for _, p := range placements {
		columns := slices.Clone(p.Columns)
		move(columns, moved)
		p.eachInsertion(func(before int32, sites []int32) {
			first := moved[before] - needed[before]
			if before == 0 {
				first = moved[before] - int32(len(sites))
			}
			for k, site := range sites {
				columns[site] = first + int32(k)
			}
		})
		rows = append(rows, Row{columns, p.Probabilities, true})
	}
	return rows
}
