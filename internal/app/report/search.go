package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"rnamf/internal/app/outdir"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
	"rnamf/tree"
	"rnamf/treesearch"
)

// The supports from which a split counts as sure, and below which as doubtful.
const (
	sureSupport     = 95
	doubtfulSupport = 70
)

// Search is a run of rnamf tree.
type Search struct {
	Record
	*treesearch.Result
	Tree           *tree.Tree // the estimate, rooted as was asked
	Data           *rnamodel.Data
	Prediction     *Prediction // of the structure, if none was given
	WithReplicates bool
}

// supportOf returns a node's label if that is support values, and otherwise nothing.
func supportOf(n *tree.Node) string {
	if n.IsTip() || strings.Trim(n.Note, "0123456789./") != "" {
		return ""
	}
	return n.Note
}

type splitCounts struct {
	All      int `json:"all"`
	Sure     int `json:"sure"`
	Doubtful int `json:"doubtful"`
}

func countSplits(r *treesearch.Result) (counts splitCounts) {
	for _, n := range r.Tree.Nodes {
		support, err := strconv.Atoi(n.Note)
		if err != nil || n.IsTip() {
			continue
		}
		counts.All++
		if support >= sureSupport {
			counts.Sure++
		} else if support < doubtfulSupport {
			counts.Doubtful++
		}
	}
	return counts
}

// DescribeSupports says in a sentence how sure a tree is.
func DescribeSupports(r *treesearch.Result) string { return countSplits(r).describe() }

func (counts splitCounts) describe() string {
	if counts.All == 0 {
		return "With fewer than four distinct sequences there is only one unrooted tree, and nothing to support."
	}
	return fmt.Sprintf("The tree has %s: %d with a support of %d or more, and %d doubtful, with under %d.",
		textio.Count(counts.All, "split", "splits"), counts.Sure, sureSupport, counts.Doubtful, doubtfulSupport)
}

func (s *Search) details() []string {
	lines := []string{fmt.Sprintf("The data are %s, %d of them distinct, with %s and %s.",
		textio.Count(len(s.Tree.Tips()), "sequence", "sequences"), s.Distinct,
		textio.Count(len(s.Data.Structure), "column", "columns"), textio.Count(len(s.Data.Structure.Pairs()), "pair", "pairs"))}
	if s.Replicates() > 0 {
		lines = append(lines,
			fmt.Sprintf("The supports come from %d bootstrap replicates of whole pairs and loop sites. "+
				"A split that 73%% of them have gets 95.", s.Replicates()),
			fmt.Sprintf("tree.nwk has the best supported splits, and a log-likelihood of %.2f without stacking. "+
				"likeliest.nwk is the best single tree that was met, with %.2f.", s.LogLikelihood, s.Likeliest.LogLikelihood))
	}
	if len(s.Tree.Nodes[0].Children) > 2 {
		lines = append(lines, "The tree is unrooted. Place a root with --outgroup or --midpoint.")
	}
	return lines
}

// Text returns the findings for the terminal.
func (s *Search) Text() string {
	return DescribeSupports(s.Result) + "\n" + strings.Join(s.details(), "\n") + "\n"
}

type searchSummary struct {
	Converged     bool               `json:"converged"`
	LogLikelihood float64            `json:"log_likelihood"`
	Likeliest     float64            `json:"likeliest_log_likelihood"`
	Tips          int                `json:"tips"`
	Distinct      int                `json:"distinct_sequences"`
	Replicates    int                `json:"replicates"`
	Splits        splitCounts        `json:"splits"`
	Predicted     *predictionSummary `json:"predicted_structure,omitempty"`
	Record
}

// Files returns every file of the run.
func (s *Search) Files() outdir.Results {
	files := []outdir.File{
		{Name: PageName, Write: s.writePage}, {Name: "params.json", Write: s.Params.Write},
		textFile("tree.nwk", func() string { return withSupports(s.Tree) }),
		textFile("likeliest.nwk", func() string { return withSupports(s.Likeliest.Tree) }),
		textFile("tree.nexus", func() string {
			return s.Tree.Nexus(func(node int) string { return supportAnnotation(&s.Tree.Nodes[node]) })
		}),
	}
	if s.WithReplicates {
		files = append(files, outdir.File{Name: "replicates.nwk", Write: s.writeReplicates})
	}
	return withSummary(append(files, s.Prediction.files(s.Numbering)...), &s.Record, func() searchSummary {
		return searchSummary{
			s.Converged, s.LogLikelihood, s.Likeliest.LogLikelihood, len(s.Tree.Tips()), s.Distinct, s.Replicates(),
			countSplits(s.Result), s.Prediction.summary(), s.Record,
		}
	})
}

// supportAnnotation is for NEXUS. Other labels are left out, since they could break out of the comment.
func supportAnnotation(n *tree.Node) string {
	if supportOf(n) == "" {
		return ""
	}
	return `support="` + n.Note + `"`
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

func (s *Search) writeReplicates(w io.Writer) error {
	for k := range s.Replicates() {
		if _, err := io.WriteString(w, withSupports(s.Replicate(k))); err != nil {
			return err
		}
	}
	return nil
}

type searchPage struct {
	pageFrame
	Nodes    []pageBranch `json:"nodes"`
	Supports *pageLimits  `json:"supports"`
}

// pageLimits tells a page that the supports are rnamf's own, and how to read them.
type pageLimits struct {
	Sure     int `json:"sure"`
	Doubtful int `json:"doubtful"`
}

func (s *Search) writePage(w io.Writer) error {
	page := searchPage{
		Supports:  &pageLimits{sureSupport, doubtfulSupport},
		pageFrame: newPageFrame(s.Record, []headline{{Text: DescribeSupports(s.Result), Figure: "tree"}}, s.details()),
	}
	for i := range s.Tree.Nodes {
		page.Nodes = append(page.Nodes, newPageBranch(&s.Tree.Nodes[i]))
	}
	return writePage(w, asJSON(page), s.Title, "search.html", "nodes.js", "tree.js", "search.js")
}
