package folder

import (
	"fmt"
	"slices"

	"rnamf/internal/app/outdir"
	"rnamf/internal/findings"
	"rnamf/internal/format/textio"
	"rnamf/internal/prose"
	"rnamf/rnamodel"
	"rnamf/support"
	"rnamf/tree"
)

// helices returns those of the summary. In a folder of an old release each has only its first and its last pair.
func (f *Folder) helices() (helices []rnamodel.Helix) {
	for _, listed := range f.Helices {
		var h rnamodel.Helix
		for _, sites := range listed.Pairs {
			h = append(h, rnamodel.Pair{Five: sites[0] - 1, Three: sites[1] - 1})
		}
		if h == nil {
			f.damaged(outdir.Summary, textio.Excerpt(listed.Name)+" is no helix")
			return nil
		}
		helices = append(helices, h)
	}
	return helices
}

// helixOf returns which of some helices holds a pair, or -1.
func helixOf(helices []rnamodel.Helix, p rnamodel.Pair) int {
	return slices.IndexFunc(helices, func(h rnamodel.Helix) bool {
		first, last := h[0], h[len(h)-1]
		return first.Five <= p.Five && p.Five <= last.Five && last.Three <= p.Three && p.Three <= first.Three
	})
}

// The parts of a tree that the report of a clade sets side by side.
const (
	InClade = iota
	InRest
)

// CladeChanges is a helix's changes in a clade and in the rest of the tree.
type CladeChanges struct {
	Parts  [2]findings.HelixTotals
	EValue string // of the clade's pair-breaking changes, if they were tested
}

// CladeTable holds those of every helix, and says which of their fields the folder has.
type CladeTable struct {
	Helices                                []rnamodel.Helix
	Changes                                []CladeChanges
	HasCompensation, HasBreaking, HasRates bool
}

// CladeTable adds up the rows of the tables in a node's clade, and outside it.
func (f *Folder) CladeTable(t *tree.Tree, node int) CladeTable {
	helices := f.helices()
	changes := make([]CladeChanges, len(helices))
	c := CladeTable{Helices: helices, Changes: changes}
	nodeOf, end := map[string]int{}, findings.CladeEnd(t, node)
	for i, n := range t.Nodes {
		nodeOf[n.Name] = i
	}
	totalsOf := func(helix int, r Row) *findings.HelixTotals {
		if b := nodeOf[r.Text("branch")]; b >= node && b < end {
			return &changes[helix].Parts[InClade]
		}
		return &changes[helix].Parts[InRest]
	}
	c.HasCompensation = f.eachRow("pair_changes.tsv", func(r Row) {
		from, to := slices.Index(prose.PairNames[:], r.Text("from")), slices.Index(prose.PairNames[:], r.Text("to"))
		if helix := helixOf(helices, r.pair()); min(helix, from, to) >= 0 {
			totalsOf(helix, r).Compensation.Add(findings.CompensationOf(rnamodel.PairState(from), rnamodel.PairState(to)))
		}
	})
	helixNamed := map[string]int{}
	for i, h := range f.Helices {
		helixNamed[h.Name] = i
	}
	c.HasBreaking = f.eachRow("helix_branches.tsv", func(r Row) {
		helix, isKnown := helixNamed[r.Text("helix")]
		if !isKnown || helix >= len(changes) {
			return
		}
		b := nodeOf[r.Text("branch")]
		c.HasRates = r.Text("substitutions") != "" // which release 0.2 did not write
		totalsOf(helix, r).Add(findings.HelixTotals{
			Substitutions: r.Number("substitutions"), Time: r.Number("pairs") * t.Nodes[b].Length, Breaking: r.Number("pair_breaking"),
		})
		if b == node {
			changes[helix].EValue = r.Text("clade_e_value")
			if r.Number("clade_e_value") >= support.Listed {
				changes[helix].EValue = fmt.Sprint("≥ ", support.Listed)
			}
		}
	})
	return c
}
