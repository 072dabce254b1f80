package folding

import (
	"math"
	"slices"

	"rnamf/internal/format/pairing"
	"rnamf/internal/model/census"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// leastFilled is the share of the rows read in a column that must have a base for it to be folded.
// The scores were learned with it.
const leastFilled = 0.35

// Profile is an alignment as the scores see it: some rows, and the columns that enough of them fill.
type Profile struct {
	*census.Sample
	links   [][2]int // between near relatives: a minimum spanning tree
	Sites   []int    // of the columns, in the alignment
	Places  []int    // the same, but with the alignment's empty columns not counted
	columns []column
	strands [][]uint8 // each row without its gaps
	gc      float64   // the share of G and C among all bases
	byByte  [MostRows / 8][256]float64
}

// rowSet has a bit for each row, or for each link.
type rowSet = uint64

type column struct {
	cells     [MostRows]uint8
	positions [MostRows]int32 // in the strands
	rows      [census.CellKinds]rowSet
	changes   rowSet // the links whose ends have different bases

	bases   [4]float64 // their shares, which sum to 1
	gaps    float64    // among the rows that were read
	entropy float64
	skipped float64 // a row's mean number of bases between this column and the last
}

// NewProfile also takes the columns that part two strands. kinship may be nil. It has the needed columns
// however few rows fill them.
func NewProfile(rows *census.Census, strandBreaks []int, kinship Distance, needed ...int) *Profile {
	p := &Profile{Sample: rows.Sample(MostRows)}
	if len(p.Cells) == 0 {
		return p
	}
	p.links = linksOf(p.Sample, kinship)
	p.tabulateWeights()
	p.strands = make([][]uint8, len(p.Cells))
	p.columns = make([]column, 0, len(p.Cells[0]))
	skipped, place := 0.0, 0
	for site := range p.Cells[0] {
		if rows.Columns[site].Filled > 0 {
			place++
		}
		c, filled := p.readColumn(site)
		switch {
		case slices.Contains(strandBreaks, site):
			for range pairing.ShortestHairpin { // so that the bases on either side may pair
				p.add(site, place, c)
			}
		case filled >= leastFilled || slices.Contains(needed, site):
			c.skipped = skipped
			skipped = 0
			p.add(site, place, c)
		default:
			skipped += filled
		}
	}
	return p
}

func (p *Profile) add(site, place int, c column) {
	p.Places = append(p.Places, place)
	p.Sites = append(p.Sites, site)
	p.columns = append(p.columns, c)
	p.gc += (c.bases[1] + c.bases[2] - p.gc) / float64(len(p.columns))
}

// readColumn also extends the strands. filled is the share of the rows that were read there which have a base.
func (p *Profile) readColumn(site int) (c column, filled float64) {
	for r, row := range p.Cells {
		cell := row[site]
		c.cells[r], c.positions[r] = cell, int32(len(p.strands[r]))
		c.rows[cell] |= 1 << r
		if cell != census.Gap {
			p.strands[r] = append(p.strands[r], cell)
		}
	}
	for k, link := range p.links {
		if x, y := c.cells[link[0]], c.cells[link[1]]; x != y && x < census.Gap && y < census.Gap {
			c.changes |= 1 << k
		}
	}
	for base := range c.bases {
		c.bases[base] = p.weightOf(c.rows[base])
	}
	if withBase := floats.Sum(c.bases[:]); withBase > 0 {
		floats.Scale(1/withBase, c.bases[:])
		filled = withBase / (withBase + p.weightOf(c.rows[census.Gap]))
		c.gaps = 1 - filled
		c.entropy = stat.Entropy(c.bases[:]) / math.Ln2
	}
	return c, filled
}

func (p *Profile) tabulateWeights() {
	for r, weight := range p.Weights {
		table, bit := &p.byByte[r/8], 1<<(r%8)
		for set := range table {
			if set&bit != 0 {
				table[set] += weight
			}
		}
	}
}

// weightOf sums the weights of some rows, eight at a time.
func (p *Profile) weightOf(rows rowSet) (sum float64) {
	for table := 0; rows != 0; table, rows = table+1, rows>>8 {
		sum += p.byByte[table][uint8(rows)]
	}
	return sum
}

// Rows returns how many rows stand for the alignment.
func (p *Profile) Rows() int { return len(p.Cells) }

// canonical returns the rows in which two columns can pair.
func canonical(five, three *column) rowSet {
	const a, c, g, u = 0, 1, 2, 3
	x, y := &five.rows, &three.rows
	return x[a]&y[u] | x[c]&y[g] | x[g]&(y[c]|y[u]) | x[u]&(y[a]|y[g])
}

// pairing returns the share of rows in which two columns can pair, among those in which both have a base. It is 0
// for columns that are out of range, or too close.
func (p *Profile) pairing(i, j int) float64 {
	if i < 0 || j >= len(p.columns) || j-i <= pairing.ShortestHairpin {
		return 0
	}
	five, three := &p.columns[i], &p.columns[j]
	rows := canonical(five, three)
	if rows == 0 {
		return 0
	}
	blank := five.rows[census.Gap] | five.rows[census.Unknown] | three.rows[census.Gap] | three.rows[census.Unknown]
	return p.weightOf(rows) / p.weightOf(^blank)
}

// covariation is by how much pairing exceeds what independent columns would give.
func (p *Profile) covariation(i, j int, pairing float64) float64 {
	if pairing == 0 {
		return 0
	}
	const a, c, g, u = 0, 1, 2, 3
	x, y := &p.columns[i].bases, &p.columns[j].bases
	return pairing - (x[a]*y[u] + x[c]*y[g] + x[g]*(y[c]+y[u]) + x[u]*(y[a]+y[g]))
}
