package folder

import (
	"bytes"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strconv"

	"rnamf/internal/ancestor"
	"rnamf/internal/app/outdir"
	"rnamf/internal/format/textio"
	"rnamf/internal/prose"
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
)

// fastaRecords reads a file of ours, whose names may hold anything and whose sequences are one line each.
func fastaRecords(text []byte) (records []msa.Sequence) {
	lines := bytes.Split(text, []byte("\n"))
	for k, bases := range lines[1:] {
		if name, isHeader := bytes.CutPrefix(lines[k], []byte(">")); isHeader {
			records = append(records, msa.Sequence{Name: string(name), Bases: bases})
		}
	}
	return records
}

// Sequences reports whether it found them all.
func (f *Folder) Sequences(nodes ...string) (sequences []string, isThere bool) {
	sequences = make([]string, len(nodes))
	for _, file := range []string{"ancestors.fasta", "tips.fasta"} {
		if !slices.Contains(sequences, "") {
			break
		}
		data, err := fs.ReadFile(f, file)
		f.note(file, err)
		records := fastaRecords(data)
		for i, node := range nodes {
			name := prose.OneLine(node)
			if k := slices.IndexFunc(records, func(s msa.Sequence) bool { return s.Name == name }); k >= 0 {
				sequences[i] = string(records[k].Bases)
			}
		}
	}
	return sequences, !slices.Contains(sequences, "")
}

// WithUnreadAsN takes the imputed bases out of a tip's sequence, so that they do not pass for changes.
func (f *Folder) WithUnreadAsN(tip, sequence string) string {
	letters := []byte(sequence)
	imputed, _ := f.RowsOf(tip, "imputed.tsv")
	for _, r := range imputed {
		if site := int(r.Number("site")) - 1; r.Text("observed") == "N" && site >= 0 && site < len(letters) {
			letters[site] = 'N'
		}
	}
	return string(letters)
}

// Posterior returns nil if even the sequence is lacking.
func (f *Folder) Posterior(name string) *ancestor.Posterior {
	sequences, isThere := f.Sequences(name)
	columns := len(f.Structure)
	if !isThere && slices.Contains(f.Lacking, "ancestors.fasta") {
		return nil
	}
	if len(sequences[0]) != columns {
		f.damaged("ancestors.fasta", "it has no whole sequence of "+textio.Excerpt(name))
		return nil
	}
	p := &ancestor.Posterior{Sequence: []byte(sequences[0]), GapDoubt: make([]float64, columns)}
	for _, column := range f.StrandBreaks {
		if column < 1 || column > columns {
			f.damaged(outdir.Summary, "a break between strands lies outside the alignment")
			return nil
		}
		p.StrandBreaks = append(p.StrandBreaks, column-1)
	}
	for _, column := range slices.Compact(slices.Sorted(slices.Values(f.DoubtfulColumns))) {
		if column < 1 || column > columns {
			f.damaged(outdir.Summary, "a doubtful column lies outside the alignment")
			return nil
		}
		p.DoubtfulColumns = append(p.DoubtfulColumns, column-1)
	}
	if rows, isThere := f.RowsOf(name, "ancestral.state"); isThere {
		p.Bases = f.bases(rows)
	}
	if rows, isThere := f.RowsOf(name, "pair_states.tsv"); isThere {
		p.Helices, p.Pairs = f.pairStates(rows)
	}
	gaps, hasGaps := f.RowsOf(name, "ancestral_gaps.tsv")
	for _, r := range gaps {
		if site, chance := int(r.Number("site"))-1, r.Number("p_gap"); site >= 0 && site < columns && isProbability(chance) {
			p.GapDoubt[site] = min(chance, 1-chance)
		} else {
			f.damaged("ancestral_gaps.tsv", "site "+textio.Excerpt(r.Text("site"))+" has no valid row")
			break
		}
	}
	if !hasGaps && p.Bases != nil && slices.Contains(p.Sequence, msa.Gap) {
		f.Warnings = append(f.Warnings, "The folder does not say how sure the gaps are, so the expected errors count only wrong bases.")
	}
	return p
}

func isProbability(p float64) bool { return p >= 0 && p <= 1 }

// distribution reads a row's probabilities, and reports whether they sum to 1.
func (r Row) distribution(probs []float32, states []string) bool {
	sum := 0.0
	for i, state := range states {
		p := r.Number("p_" + state)
		if !isProbability(p) {
			return false
		}
		probs[i] = float32(p)
		sum += p
	}
	return math.Abs(sum-1) < 0.01
}

func (f *Folder) bases(rows []Row) []rna.Bases {
	bases := make([]rna.Bases, len(f.Structure))
	for site := range bases {
		if site >= len(rows) || rows[site].Text("Site") != strconv.Itoa(site+1) ||
			!rows[site].distribution(bases[site][:], []string{"A", "C", "G", "T"}) {
			f.damaged("ancestral.state", fmt.Sprintf("the node has no valid row for site %d", site+1))
			return nil
		}
	}
	return bases
}

func (f *Folder) pairStates(rows []Row) (helices []rnamodel.Helix, states []rna.PairStates) {
	ends, last := f.helices(), -1
	states = make([]rna.PairStates, len(rows))
	for k, r := range rows {
		pair := r.pair()
		helix := helixOf(ends, pair)
		if helix < 0 || pair.Five < 0 || pair.Five >= pair.Three || pair.Three >= len(f.Structure) ||
			!r.distribution(states[k][:], prose.PairNames[:]) {
			f.damaged("pair_states.tsv", fmt.Sprintf("the node's row for pair %d–%d is not valid", pair.Five+1, pair.Three+1))
			return nil, nil
		}
		if helix != last {
			helices = append(helices, nil)
			last = helix
		}
		helices[len(helices)-1] = append(helices[len(helices)-1], pair)
	}
	if len(helices) != len(ends) {
		f.damaged("pair_states.tsv", "it lacks some of the node's pairs")
	}
	return helices, states
}
