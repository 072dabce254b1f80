package files

import (
	"io"
	"slices"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/app/report/page"
	"rnamf/internal/findings"
	"rnamf/internal/prose"
	"rnamf/tree"
	"rnamf/treesearch"
)

type searchSummary struct {
	Converged     bool                        `json:"converged"`
	LogLikelihood float64                     `json:"log_likelihood"`
	Likeliest     float64                     `json:"likeliest_log_likelihood"`
	Tips          int                         `json:"tips"`
	Distinct      int                         `json:"distinct_sequences"`
	Replicates    int                         `json:"replicates"`
	Splits        findings.SplitCounts        `json:"splits"`
	Cost          *float64                    `json:"constraint_cost,omitempty"`
	Predicted     *findings.PredictionSummary `json:"predicted_structure,omitempty"`
	*report.Record
}

// Search returns every file of an estimated tree.
func Search(record *report.Record, s *findings.Search, withReplicates bool) outdir.Results {
	record.Findings = prose.TextsOf(prose.SearchHeadlines(s))
	record.Details = prose.SearchDetails(s)
	files := []outdir.File{
		page.Search(record, s), {Name: "params.json", Write: s.FittedParams().Write},
		textFile("tree.nwk", func() string { return withSupports(s.Tree) }),
		textFile("likeliest.nwk", func() string { return withSupports(s.Likeliest.Tree) }),
		textFile("tree.nexus", func() string { return s.Tree.Nexus(nil) }),
	}
	if withReplicates {
		files = append(files, outdir.File{Name: "replicates.nwk", Write: func(w io.Writer) error { return writeReplicates(w, s.Result) }})
	}
	w := newWriter(record, prose.Numbering{})
	if s.Placements != nil || record.Parts != nil { // whose tables hold names
		w.warnOfFormulas(s.Tree, nil)
	}
	files = slices.Concat(files, w.predictionFiles(s.Prediction), w.constraintFiles(s.Result, s.Constraint))
	return withSummary(files, record, func() searchSummary {
		return searchSummary{
			Converged: s.Converged && (s.Fit == nil || s.Fit.Converged), LogLikelihood: s.LogLikelihood, Likeliest: s.Likeliest.LogLikelihood,
			Tips: len(s.Tree.Tips()), Distinct: s.Distinct, Replicates: s.Replicates(),
			Splits: findings.CountSplits(s.Result.Tree), Cost: costOf(s.Result), Predicted: s.Prediction.Summary(), Record: record,
		}
	})
}

// withSupports returns a line of Newick that has supports in place of the ancestors' names.
func withSupports(t *tree.Tree) string {
	labelled := &tree.Tree{Nodes: slices.Clone(t.Nodes)}
	for i := range labelled.Nodes {
		if n := &labelled.Nodes[i]; !n.IsTip() {
			n.Name = n.Note
		}
	}
	return labelled.Newick() + "\n"
}

func writeReplicates(w io.Writer, s *treesearch.Result) error {
	for k := range s.Replicates() {
		if _, err := io.WriteString(w, withSupports(s.Replicate(k))); err != nil {
			return err
		}
	}
	return nil
}

type rankingSummary struct {
	Converged bool                        `json:"converged"`
	Trees     int                         `json:"trees"`
	Likeliest int                         `json:"likeliest_tree"`
	Rejected  []int                       `json:"rejected_trees"`
	Predicted *findings.PredictionSummary `json:"predicted_structure,omitempty"`
	*report.Record
}

// Ranking returns every file of a test of given trees.
func Ranking(record *report.Record, c *findings.Ranking) outdir.Results {
	best := c.Best()
	table := tableFile("trees.tsv", "tree log_likelihood behind bootstrap p_sh p_au", func(t *table) {
		for k, r := range c.Rivals {
			t.whole(k+1).digits(r.LogLikelihood, 10).number(c.Rivals[best].LogLikelihood - r.LogLikelihood)
			t.digits(r.Bootstrap, 4).digits(r.SH, 4).digits(r.AU, 4).end()
		}
	})
	files := append(newWriter(record, prose.Numbering{}).predictionFiles(c.Prediction), table)
	if s := c.Search; s != nil {
		rivals := func() string { return withSupports(s.Cost.Unconstrained) + withSupports(s.Likeliest.Tree) }
		files = append(files, textFile(report.RivalsName, rivals))
	}
	return withSummary(files, record, func() rankingSummary {
		return rankingSummary{c.Converged, len(c.Rivals), best + 1, c.Rejected(), c.Prediction.Summary(), record}
	})
}
