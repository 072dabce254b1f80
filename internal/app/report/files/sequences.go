package files

import (
	"bufio"
	"bytes"
	"fmt"
	"io"

	"rnamf/internal/app/outdir"
	"rnamf/internal/findings"
	"rnamf/internal/prose"
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func fastaFile(name string, t *tree.Tree, nodes []int, sequence func(node int) []byte) outdir.File {
	return outdir.File{Name: name, Write: func(w io.Writer) error {
		buffered := bufio.NewWriterSize(w, 1<<16)
		for _, node := range nodes {
			if _, err := fmt.Fprintf(buffered, ">%s\n%s\n", prose.OneLine(t.Nodes[node].Name), sequence(node)); err != nil {
				return err
			}
		}
		return buffered.Flush()
	}}
}

func newickFile(t *tree.Tree) outdir.File {
	return textFile("tree.nwk", func() string { return t.NewickWithSupports() + "\n" })
}

func (r *family) stockholmFile() outdir.File {
	const name = "ancestors.sto"
	var rows []msa.Sequence
	for _, node := range r.Ancestors() {
		rows = append(rows, msa.Sequence{Name: r.Data.Tree.Nodes[node].Name})
	}
	r.warnOfRenaming(name, rows)
	return outdir.File{Name: name, Write: func(w io.Writer) error { return r.writeStockholm(w, rows) }}
}

func (r *family) writeStockholm(w io.Writer, rows []msa.Sequence) error {
	file := newStockholm(w, "Ancestral sequences inferred by rnamf", rows)
	words := file.words
	for node, probs := range r.ancestralBases() {
		sequence := r.Branches[node].Sequence
		surety := bytes.Repeat([]byte{'.'}, len(sequence))
		for site, c := range sequence {
			if base, isBase := rnamodel.StateOf(c); isBase {
				surety[site] = msa.ConfidenceSymbol(float64(probs[site][base]))
			}
		}
		file.line(words[0], findings.WithStrands(sequence, r.Data.StrandBreaks))
		file.line("#=GR "+words[0]+" PP", surety)
		words = words[1:]
	}
	return file.end(r.Data.Structure.WUSS())
}

func (r *family) nexus() string {
	return r.Data.Tree.Nexus(func(b int) string {
		row := &r.Branches[b]
		text := fmt.Sprintf(`mutations="%s",substitutions=%.4f`, r.Mutations(b), row.Present)
		for kind, name := range prose.KindNames {
			text += fmt.Sprintf(",%s=%.4f", name, row.Kinds[kind])
		}
		return text
	})
}

func (r *family) drawnAncestorsFile(draws []*rna.History) outdir.File {
	return tableFile("draws_ancestors.tsv", "draw node sequence", func(t *table) {
		for i, h := range draws {
			for _, node := range r.Ancestors() {
				t.whole(i + 1).cell(r.names[node]).cell(string(h.Sequences[node])).end()
			}
		}
	})
}

func (r writer) historyFile(name string, of *tree.Tree, histories []*rna.History, numbered bool) outdir.File {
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
