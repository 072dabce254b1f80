package folder

import (
	"fmt"
	"io/fs"

	"rnamf/internal/findings"
	"rnamf/internal/format/textio"
	"rnamf/tree"
	"rnamf/treesearch"
)

// Tree returns nil if the folder has none. Species are in branches.tsv alone.
func (f *Folder) Tree() *tree.Tree {
	branches, _ := f.Rows("branches.tsv")
	if len(branches) == 0 {
		data, err := fs.ReadFile(f, "tree.nwk")
		var t *tree.Tree
		if err == nil {
			t, err = tree.Parse(string(data))
		}
		f.note("tree.nwk", err)
		return t
	}
	t := &tree.Tree{}
	t.Add(-1, tree.Node{Name: branches[0].Text("parent")})
	nodeOf := map[string]int{t.Nodes[0].Name: 0}
	for _, b := range branches {
		parent, isKnown := nodeOf[b.Text("parent")]
		if !isKnown || findings.CladeEnd(t, parent) != len(t.Nodes) {
			f.damaged("branches.tsv", "the branch "+textio.Excerpt(b.Text("branch"))+" is out of order")
			return nil
		}
		n := tree.Node{Name: b.Text("branch"), Length: b.Number("length"), Note: b.Text("label")}
		n.Share = b.Number("replicate_share")
		n.HasShare = b.Text("replicate_share") != ""
		nodeOf[n.Name] = t.Add(parent, n)
	}
	return t
}

// Clade finds the smallest with the nodes of some names, or else the root's. flag is for messages.
func (f *Folder) Clade(t *tree.Tree, flag, list string) findings.Clade {
	clade, err := findings.FindClade(t, list)
	if err != nil {
		f.Fail(fmt.Errorf("%s: %w", flag, err))
	}
	f.Notes = append(f.Notes, clade.Notes...)
	return clade
}

// Ranking returns nil if the folder has no table of trees that were tested.
func (f *Folder) Ranking() *findings.Ranking {
	rows, _ := f.Rows("trees.tsv")
	if len(rows) == 0 {
		return nil
	}
	var tested treesearch.Comparison
	for _, r := range rows {
		tested.Rivals = append(tested.Rivals, treesearch.Rival{
			LogLikelihood: r.Number("log_likelihood"), Bootstrap: r.Number("bootstrap"), SH: r.Number("p_sh"), AU: r.Number("p_au"),
		})
	}
	return &findings.Ranking{Comparison: &tested}
}
