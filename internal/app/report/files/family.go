package files

import (
	"slices"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/app/report/page"
	"rnamf/internal/prose"
)

// family writes an inference.
type family struct {
	writer
	*prose.Family
	names []string // of the nodes, quoted for tables
}

// Family returns every file of an inference, the slowest to write first.
func Family(record *report.Record, found *prose.Family) outdir.Results {
	r := &family{writer: newWriter(record, found.Numbering), Family: found}
	record.Findings = prose.TextsOf(found.Headlines())
	record.Details = found.AllDetails()
	r.names = r.quotedNames(r.Data.Tree)
	r.warnOfFormulas(r.Data.Tree, nil)
	t, sequence := r.Data.Tree, func(node int) []byte { return r.Branches[node].Sequence }
	files := []outdir.File{
		r.marginalsFile(), page.Family(record, found), r.ancestralFile(), r.pairStatesFile(), r.helixBranchesFile(),
		r.stockholmFile(), r.pairChangesFile(), r.statisticsFile(), textFile("tree.nexus", r.nexus),
		r.foldingFile(), r.indelsFile(), r.ancestralGapsFile(), r.imputedFile(), r.branchesFile(), r.pairsFile(), r.helicesFile(),
		fastaFile("ancestors.fasta", t, r.Ancestors(), sequence), fastaFile("tips.fasta", t, t.Tips(), sequence),
		newickFile(t), {Name: "params.json", Write: r.Params.Write},
	}
	files = slices.Concat(files, r.genePages(), r.predictionFiles(r.Prediction), r.constraintFiles(r.Search, r.Constraint))
	if r.Fit != nil {
		files = append(files, r.modelsFile())
	}
	if r.Comparison != nil {
		files = append(files, r.comparisonFile())
	}
	if draws := r.Histories(); len(draws) > 0 {
		files = append(files, r.drawnAncestorsFile(draws), r.historyFile("draws_history.tsv", t, draws, true))
	}
	return withSummary(files, record, r.summary)
}
