package files

import (
	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/findings"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Simulation returns the files of a simulated family.
func Simulation(
	record *report.Record, t *tree.Tree, s rnamodel.Structure, params rnamodel.Params, h *rna.History,
) outdir.Results {
	w := writer{Record: record}
	w.warnOfFormulas(t, nil)
	sequence := func(node int) []byte { return h.Sequences[node] }
	return withSummary([]outdir.File{
		w.historyFile("history.tsv", t, []*rna.History{h}, false),
		fastaFile("alignment.fasta", t, t.Tips(), sequence), fastaFile("ancestors.fasta", t, findings.AncestorsOf(t), sequence),
		textFile("structure.dbn", func() string { return s.WUSS() + "\n" }), newickFile(t), {Name: "params.json", Write: params.Write},
	}, record, func() *report.Record { return record })
}
