package main

import (
	"bytes"
	"math/rand/v2"
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/model/census"
	"rnamf/internal/model/iupac"
	"rnamf/internal/screen"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// withBases puts other bases in the columns that a row fills.
func withBases(row, bases []byte) []byte {
	row = slices.Clone(row)
	for site, letter := range row {
		if letter != msa.Gap {
			row[site], bases = bases[0], bases[1:]
		}
	}
	return row
}

// rowFaults spoil a row, given also without its gaps.
var rowFaults = []struct {
	name  string
	spoil func(row, bases []byte, rng *rand.Rand) []byte
}{
	{"reversed with its gaps", func(row, _ []byte, _ *rand.Rand) []byte { return iupac.ReverseComplement(row) }},
	{"reversed within its columns", func(row, bases []byte, _ *rand.Rand) []byte { return withBases(row, iupac.ReverseComplement(bases)) }},
	{"shifted by 3 bases", func(row, bases []byte, _ *rand.Rand) []byte {
		return withBases(row, slices.Concat(bases[3:], bases[:3]))
	}},
	{"second half shifted by 1", func(row, bases []byte, _ *rand.Rand) []byte {
		return withBases(row, append(slices.Delete(bases, len(bases)/2, len(bases)/2+1), 'A'))
	}},
	{"shuffled", func(row, bases []byte, rng *rand.Rand) []byte {
		rng.Shuffle(len(bases), func(i, j int) { bases[i], bases[j] = bases[j], bases[i] })
		return withBases(row, bases)
	}},
}

// spoiledRows spoils one row of each family in each way, and counts how often it is named.
func spoiledRows(c *cli.Context) error {
	families := rfamFamilies(c)
	header("Rows that are named", "one row is", "families in which it is named")
	named := func(find func(d *rnamodel.Data, rng *rand.Rand) bool) int {
		found := inParallel(c, len(families), func(i int) bool { return find(families[i], rand.New(rand.NewPCG(uint64(i), 0))) })
		return countIf(found, func(isNamed bool) bool { return isNamed })
	}
	row("unchanged, and any row | %d of %d", named(func(d *rnamodel.Data, _ *rand.Rand) bool {
		return slices.Max(screen.Rows(d.Rows, d.Structure)) != screen.Sound
	}), len(families))
	for _, fault := range rowFaults {
		row("%s | %d of %d", fault.name, named(func(d *rnamodel.Data, rng *rand.Rand) bool {
			rows := census.Of(d.Rows).Rows()
			i := rng.IntN(len(rows))
			rows[i] = fault.spoil(rows[i], bytes.ReplaceAll(rows[i], []byte{msa.Gap}, nil), rng)
			return screen.Rows(rows, d.Structure)[i] != screen.Sound
		}), len(families))
	}
	return nil
}
