package main

import (
	"bytes"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"rnamf/internal/learning/alignscores"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// seed is an Rfam family.
type seed struct {
	accession   string
	rows        [][]byte // those with distinct bases, in an order that the accession draws
	structure   rnamodel.Structure
	isPublished bool // its structure is from a paper, and not just from a program
}

// isExcluded reports whether a folder of --exclude has a file whose name starts with the accession.
func isExcluded(c *cli.Context, accession string) bool {
	return slices.ContainsFunc(c.StringSlice("exclude"), func(folder string) bool {
		return must(filepath.Glob(filepath.Join(folder, accession+"*"))) != nil
	})
}

func seeds(c *cli.Context) (all []seed) {
	for _, path := range must(filepath.Glob(filepath.Join(c.String("rfam"), "*.sto"))) {
		s := seed{accession: strings.TrimSuffix(filepath.Base(path), ".sto")}
		if isExcluded(c, s.accession) {
			continue
		}
		text := must(os.ReadFile(path))
		a := must(msa.Read(bytes.NewReader(text)))[0]
		s.structure = must(rnamodel.ParseStructure(a.Structure))
		s.isPublished = publishedStructure.Match(text)
		isSeen := map[string]bool{"": true}
		for _, r := range s.rng().Perm(len(a.Sequences)) {
			if row := a.Sequences[r].Bases; !isSeen[string(ungapped(row))] {
				isSeen[string(ungapped(row))] = true
				s.rows = append(s.rows, row)
			}
		}
		all = append(all, s)
	}
	return all
}

func ungapped(row []byte) []byte { return bytes.ReplaceAll(row, []byte{msa.Gap}, nil) }

func (s seed) hash() uint32            { return crc32.ChecksumIEEE([]byte(s.accession)) }
func (s seed) rng() *rand.Rand         { return rand.New(rand.NewPCG(uint64(s.hash()), 0)) }
func (s seed) isHeldOut() bool         { return s.hash()%4 == 0 }
func (s seed) length() int             { return len(ungapped(s.rows[0])) }
func (s seed) first(rows int) [][]byte { return s.rows[:min(rows, len(s.rows))] }

// meanIdentity is that of each two rows, as a share of the shorter one's bases.
func meanIdentity(rows [][]byte) (mean float64) {
	for y, second := range rows {
		for _, first := range rows[:y] {
			equal := 0
			for column, letter := range first {
				if letter == second[column] && letter != msa.Gap {
					equal++
				}
			}
			mean += float64(equal) / float64(min(len(ungapped(first)), len(ungapped(second))))
		}
	}
	return mean / float64(len(rows)*(len(rows)-1)/2)
}

// teaching returns a family's examples: many rows, a few of them, and some made untidy.
// Remote families teach most. So do those whose structure is published, since many others were aligned by sequence alone.
func (s seed) teaching() (examples []alignscores.Example) {
	const mostRows, longest, remote, near = 20, 700, 0.7, 0.85
	if len(s.rows) < 2 || s.length() > longest {
		return nil
	}
	rng := s.rng()
	rows := s.first(mostRows)
	couples := 2 * len(rows)
	switch identity := meanIdentity(rows); {
	case identity < remote:
		couples *= 2
	case identity > near:
		rows = s.first(mostRows / 3)
		couples = len(rows) - 1
	}
	if s.isPublished {
		couples *= 2
	}
	examples = append(examples, alignscores.Example{Rows: rows, Couples: couples})
	if len(rows) > 6 {
		few := s.rows[len(s.rows)-2-rng.IntN(5):]
		examples = append(examples, alignscores.Example{Rows: few, Couples: 1 + couples/10})
	}
	if len(rows) > 3 {
		examples = append(examples, alignscores.Example{Rows: untidy(s.first(4+rng.IntN(8)), rng), Couples: 1 + couples/10})
	}
	return examples
}

// untidy makes some rows fragments, and gives others flanks or a long insertion of random bases.
func untidy(tidy [][]byte, rng *rand.Rand) [][]byte {
	const longestExtra, shortestFragment = 120, 25
	var rows [][]byte
	for _, row := range tidy {
		rows = append(rows, slices.Clone(row))
	}
	insert := func(into, column int) {
		length := 1 + rng.IntN(longestExtra)
		for r := range rows {
			extra := bytes.Repeat([]byte{msa.Gap}, length)
			for k := 0; r == into && k < length; k++ {
				extra[k] = rnamodel.Bases[rng.IntN(len(rnamodel.Bases))]
			}
			rows[r] = slices.Insert(rows[r], column, extra...)
		}
	}
	for r := range rows {
		switch rng.IntN(8) {
		case 0, 1:
			bases := len(ungapped(rows[r]))
			kept := min(bases, max(shortestFragment, bases/4+rng.IntN(1+bases/2)))
			rows[r] = fragmentOf(rows[r], []int{0, bases - kept, rng.IntN(1 + bases - kept)}[rng.IntN(3)], kept)
		case 2:
			insert(r, 0)
			insert(r, len(rows[r]))
		case 3:
			insert(r, rng.IntN(2)*len(rows[r]))
		case 4:
			insert(r, rng.IntN(len(rows[r])))
		}
	}
	return rows
}

// fragmentOf leaves a row so many of its bases, from the first on.
func fragmentOf(row []byte, first, kept int) []byte {
	site := 0
	for column, letter := range row {
		if letter == msa.Gap {
			continue
		}
		if site < first || site >= first+kept {
			row[column] = msa.Gap
		}
		site++
	}
	return row
}
