package census

import (
	"cmp"
	"slices"
	"strings"

	"rnamf/internal/model/iupac"
	"rnamf/msa"
)

// A reading is what a row allows in one column: some bases, as package iupac has them, or one of these.
const (
	notRead  = 0
	deletion = 1 << Gap
)

var readings = func() (table [256]uint8) {
	for letter := range table {
		if IsRead(byte(letter)) {
			table[letter] = iupac.Set(byte(letter))
		}
	}
	table[msa.Gap] = deletion
	return table
}()

// Merge returns all that some copies of one sequence read.
func Merge[Row string | []byte](rows ...Row) []byte {
	merged, allowed := make([]byte, len(rows[0])), make([]uint8, len(rows[0]))
	for site := range merged {
		merged[site] = msa.Gap
	}
	for _, row := range rows {
		extent := Extent(row)
		for site := range len(row) {
			switch reading := readings[row[site]]; {
			case reading == notRead:
				merged[site] = 'N'
			case !extent.Has(site):
			case allowed[site] == notRead:
				allowed[site] = reading
			default:
				allowed[site] &= reading
			}
		}
	}
	for site, reading := range allowed {
		if reading != notRead {
			merged[site] = iupac.Letter(reading &^ deletion)
		}
	}
	return merged
}

// group is rows that are copies of one sequence.
type group struct {
	rows    []string
	merged  string
	isApart bool
}

// groupCopies takes the longest rows first. A row joins a group if they agree wherever both were read, and that is at
// least half of its bases. Of several such groups it takes the one with which it shares most.
//
// Agreement alone would not do: a short read may agree with two rows that differ, and rows that do not overlap agree.
func groupCopies(rows []string) (groups []group) {
	bases := make(map[string]int, len(rows))
	for _, row := range rows {
		bases[row] = CountBases(row)
	}
	longestFirst := func(a, b string) int { return cmp.Or(bases[b]-bases[a], strings.Compare(a, b)) }
	known := newIndex(rows)
	var blank []string
	for _, row := range slices.SortedFunc(slices.Values(rows), longestFirst) {
		if bases[row] == 0 {
			blank = append(blank, row)
			continue
		}
		k := bestGroup(groups, known, row, bases[row])
		if k < 0 {
			known.set(len(groups), row)
			groups = append(groups, group{rows: []string{row}, merged: row})
			continue
		}
		groups[k].rows = append(groups[k].rows, row)
		if merged := Merge(groups[k].merged, row); string(merged) != groups[k].merged {
			known.clear(k)
			groups[k].merged = string(merged)
			known.set(k, groups[k].merged)
		}
	}
	for k := range groups {
		groups[k].isApart = !known.overlapsAll(groups[k].merged)
	}
	if blank != nil {
		groups = append(groups, group{rows: blank, merged: string(Merge(blank...))})
	}
	return groups
}

// bestGroup returns -1 if the row is a copy of none.
func bestGroup(groups []group, known *index, row string, bases int) int {
	best, most := -1, (bases-1)/2
	for k := range known.agreeing(row) {
		if shared := sharedBases(row, groups[k].merged); shared > most {
			best, most = k, shared
		}
		if most == bases {
			break
		}
	}
	return best
}

func sharedBases(a, b string) (shared int) {
	for site := range len(a) {
		if IsRead(a[site]) && IsRead(b[site]) {
			shared++
		}
	}
	return shared
}
