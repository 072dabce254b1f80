package report

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"

	"rnamf/internal/app/outdir"
	"rnamf/internal/format/pairing"
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

var oneLine = strings.NewReplacer("\n", " ", "\r", " ").Replace

func fastaFile(name string, t *tree.Tree, nodes []int, sequence func(node int) []byte) outdir.File {
	return outdir.File{Name: name, Write: func(w io.Writer) error {
		buffered := bufio.NewWriterSize(w, 1<<16)
		for _, node := range nodes {
			if _, err := fmt.Fprintf(buffered, ">%s\n%s\n", oneLine(t.Nodes[node].Name), sequence(node)); err != nil {
				return err
			}
		}
		return buffered.Flush()
	}}
}

func newickFile(t *tree.Tree) outdir.File {
	return textFile("tree.nwk", func() string { return t.Newick() + "\n" })
}

func (r *Run) writeStockholm(w io.Writer) error {
	var names []msa.Sequence
	for _, node := range r.ancestors() {
		names = append(names, msa.Sequence{Name: r.Data.Tree.Nodes[node].Name})
	}
	file := newStockholm(w, "Ancestral sequences inferred by rnamf", names)
	words := file.words
	for node, laws := range r.ancestralBases() {
		sequence := r.branches[node].sequence
		surety := bytes.Repeat([]byte{'.'}, len(sequence))
		for site, c := range sequence {
			if base, isBase := rnamodel.StateOf(c); isBase {
				surety[site] = "0123456789*"[int(10*laws[site][base]+0.5)]
			}
		}
		file.line(words[0], sequence)
		file.line("#=GR "+words[0]+" PP", surety)
		words = words[1:]
	}
	return file.end(r.Data.Structure.WUSS())
}

// mutations lists where the likeliest sequences at the ends of a branch differ, as in "G12A".
func (r *Run) mutations(branch int) (list []string) {
	top, bottom := r.branches[max(0, r.Data.Tree.Nodes[branch].Parent)].sequence, r.branches[branch].sequence
	for site, from := range top {
		if to := bottom[site]; from != to && r.Spans(branch, site) {
			list = append(list, string(from)+strconv.Itoa(site+1)+string(to))
		}
	}
	return list
}

func (r *Run) nexus() string {
	return r.Data.Tree.Nexus(func(b int) string {
		node, row := &r.Data.Tree.Nodes[b], &r.branches[b]
		text := fmt.Sprintf(`mutations="%s",substitutions=%.4f`, strings.Join(r.mutations(b), ","), row.present)
		for kind, name := range kindNames {
			text += fmt.Sprintf(",%s=%.4f", name, row.kinds[kind])
		}
		if support := supportAnnotation(node); support != "" {
			text += "," + support
		}
		return text
	})
}

func (r *Run) drawnAncestorsFile(draws []*rna.History) outdir.File {
	return tableFile("draws_ancestors.tsv", "draw node sequence", func(t *table) {
		for i, h := range draws {
			for _, node := range r.ancestors() {
				t.whole(i + 1).cell(r.names[node]).cell(string(h.Sequences[node])).end()
			}
		}
	})
}

func (r *Record) historyFile(name string, of *tree.Tree, histories []*rna.History, numbered bool) outdir.File {
	header := "branch time site from to"
	if numbered {
		header = "draw " + header
	}
	return tableFile(name, header, func(t *table) {
		names := r.quotedNames(of)
		for i, h := range histories {
			for _, m := range h.Mutations {
				if numbered {
					t.whole(i + 1)
				}
				t.cell(names[m.Branch]).exact(m.Time).whole(m.Site + 1).cell(string(m.From)).cell(string(m.To)).end()
			}
		}
	})
}

// Simulation returns the files of a simulated family.
func Simulation(record *Record, t *tree.Tree, s rnamodel.Structure, params rnamodel.Params, h *rna.History) outdir.Results {
	record.warnOfFormulas(t, nil)
	sequence := func(node int) []byte { return h.Sequences[node] }
	return withSummary([]outdir.File{
		record.historyFile("history.tsv", t, []*rna.History{h}, false),
		fastaFile("alignment.fasta", t, t.Tips(), sequence), fastaFile("ancestors.fasta", t, ancestorsOf(t), sequence),
		textFile("structure.dbn", func() string { return s.WUSS() + "\n" }), newickFile(t), {Name: "params.json", Write: params.Write},
	}, record, func() *Record { return record })
}

func ungapped(row []byte) []byte { return bytes.ReplaceAll(row, []byte{msa.Gap}, nil) }

// ownPairs returns in brackets the structure of a row without its gaps, and without the pairs that it cannot form.
func ownPairs(s rnamodel.Structure, row []byte) string {
	bases, own := ungapped(row), s.OfRow(row)
	for _, p := range own.Pairs() {
		state, areBases := rnamodel.PairStateOf(bases[p.Five], bases[p.Three])
		if areBases && state.Kind() == rnamodel.Mismatch {
			own[p.Five], own[p.Three] = rnamodel.Unpaired, rnamodel.Unpaired
		}
	}
	return pairing.Brackets(own)
}
