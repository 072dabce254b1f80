package main

import (
	"bytes"
	"context"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"rnamf/internal/folding"
	"rnamf/internal/format/pairing"
	"rnamf/internal/learning/foldscores"
	"rnamf/internal/numeric/parallel"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// The families that teach folding have some pairs, and are short enough to fold many times.
const (
	leastFoldPairs  = 5
	mostFoldColumns = 1000
	mostFoldRows    = 30
	leastRealigned  = 3
)

// foldFamily is an Rfam seed, cut down to some rows.
type foldFamily struct {
	accession        string
	curated          foldscores.Example
	byMAFFT, byRnamf foldscores.Example // empty if the rows are too few
	isPublished      bool               // its structure is from a paper, and not just from a program
	hasKnot          bool
}

var publishedStructure = regexp.MustCompile(`(?m)^#=GF SS +(Published|Pseudobase)`)

func foldFamilies(c *cli.Context) (families []foldFamily) {
	check(os.MkdirAll(c.String("realigned"), 0o777))
	for _, path := range must(filepath.Glob(filepath.Join(c.String("rfam"), "*.sto"))) {
		f := foldFamily{accession: strings.TrimSuffix(filepath.Base(path), ".sto")}
		if isExcluded(c, f.accession) {
			continue
		}
		text := must(os.ReadFile(path))
		a := must(msa.Read(bytes.NewReader(text)))[0]
		structure := must(rnamodel.ParseStructure(a.Structure))
		if len(structure.Pairs()) < leastFoldPairs || a.Columns() > mostFoldColumns {
			continue
		}
		f.isPublished = publishedStructure.Match(text)
		f.hasKnot = strings.Contains(structure.WUSS(), "A")
		rows := min(mostFoldRows, len(a.Sequences))
		for k := range rows {
			row := a.Sequences[k*len(a.Sequences)/rows].Bases
			f.curated.Rows = append(f.curated.Rows, row)
			f.curated.Truths = append(f.curated.Truths, withoutMismatches(structure, row))
		}
		families = append(families, f)
	}
	check(parallel.Each(c.Context, 0, len(families), func(ctx context.Context, _, k int) error {
		f := &families[k]
		if len(f.curated.Rows) < leastRealigned {
			return nil
		}
		f.byMAFFT = movedTo(byMAFFT(f.curated.Rows, filepath.Join(c.String("realigned"), f.accession+".fasta")), f.curated)
		if own := aligned(ctx, f.curated.Rows); own.Turned == nil {
			f.byRnamf = movedTo(own.Alignment, f.curated)
		}
		return nil
	}))
	return families
}

func withoutMismatches(s rnamodel.Structure, row []byte) []int {
	partners := slices.Clone(s)
	for _, p := range s.Pairs() {
		state, areBases := rnamodel.PairStateOf(row[p.Five], row[p.Three])
		if areBases && state.Kind() == rnamodel.Mismatch || (row[p.Five] == msa.Gap) != (row[p.Three] == msa.Gap) {
			partners[p.Five], partners[p.Three] = pairing.Unpaired, pairing.Unpaired
		}
	}
	return partners
}

// byMAFFT aligns the rows with MAFFT's L-INS-i, unless a file holds that already.
func byMAFFT(rows [][]byte, path string) *msa.Alignment {
	if _, err := os.Stat(path); err != nil {
		var unaligned bytes.Buffer
		for k, row := range rows {
			fmt.Fprintf(&unaligned, ">%d\n%s\n", k, ungapped(row))
		}
		mafft := exec.Command("mafft", "--quiet", "--nuc", "--localpair", "--maxiterate", "1000", "-")
		mafft.Stdin = &unaligned
		check(os.WriteFile(path, must(mafft.Output()), 0o666))
	}
	return readFile(path, msa.Read)[0]
}

// movedTo has each row's pairs move with it into another alignment.
func movedTo(a *msa.Alignment, curated foldscores.Example) (moved foldscores.Example) {
	for k, s := range a.Sequences {
		own := rnamodel.Structure(curated.Truths[k]).OfRow(curated.Rows[k])
		moved.Rows = append(moved.Rows, s.Bases)
		moved.Truths = append(moved.Truths, must(own.OnRow(s.Bases)))
	}
	return moved
}

// shuffled has the columns in a random order, and so no structure.
func (f foldFamily) shuffled() (control foldscores.Example) {
	order := rand.New(rand.NewPCG(uint64(f.hash()), 0)).Perm(len(f.curated.Rows[0]))
	for _, row := range f.curated.Rows {
		moved := make([]byte, len(row))
		for site, from := range order {
			moved[site] = row[from]
		}
		control.Rows = append(control.Rows, moved)
	}
	control.Truths = [][]int{pairing.Open(len(order))}
	return control
}

func (f foldFamily) hash() uint32 { return crc32.ChecksumIEEE([]byte(f.accession)) }

// isTrusted reports whether the family is like those whose structures are solved: published, and with several rows.
func (f foldFamily) isTrusted() bool {
	const leastRows = 5
	return f.isPublished && len(f.curated.Rows) >= leastRows
}

// consensus returns the pairs that many of the rows with both bases have. Where two clash, the commoner wins.
func consensus(e foldscores.Example) []int {
	const share = 0.4
	votes := map[[2]int]float64{}
	for row, truth := range e.Truths {
		for i, j := range truth {
			if j > i && e.Rows[row][i] != msa.Gap {
				votes[[2]int{i, j}]++
			}
		}
	}
	var pairs []folding.Pair
	for sites, count := range votes {
		filled := 0.0
		for _, row := range e.Rows {
			if row[sites[0]] != msa.Gap && row[sites[1]] != msa.Gap {
				filled++
			}
		}
		if count >= share*filled {
			pairs = append(pairs, folding.Pair{Five: sites[0], Three: sites[1], Probability: count / float64(len(e.Rows))})
		}
	}
	return folding.Choose(folding.LikeliestFirst(pairs), len(e.Rows[0]), 0)
}
