package figure

import (
	"math"

	"rnamf/internal/ancestor"
	"rnamf/internal/findings"
	"rnamf/internal/format/names"
	"rnamf/internal/model/census"
	"rnamf/internal/prose"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Version is that of Data. A page that has another is not read, and its folder's tables are.
const Version = 1

// Data is all that the scripts read. Every page holds it, among more.
type Data struct {
	Heading
	*Structure // nil if the results have none
	*Tree      // likewise
}

// Heading is what every figure needs.
type Heading struct {
	Version   int             `json:"figureVersion"`
	Title     string          `json:"title"`
	Numbering prose.Numbering `json:"numbering"`
}

// Structure is a family's, with what is known of its columns and pairs. Sites count from 0.
type Structure struct {
	Brackets string `json:"structure"`
	findings.Consensus
	Pairs        [][2]int `json:"pairs"`
	Stems        []Stem   `json:"stems"`
	StrandBreaks []int    `json:"strandBreaks,omitempty"`
	HasGenes     bool     `json:"hasGenes,omitempty"` // several, in a row

	Sites   *Sites    `json:"sites,omitempty"`   // after an inference
	Chances []float64 `json:"chances,omitempty"` // of each of Pairs, after a prediction

	// These are of each of Pairs, after a test.
	Answers     []Answer  `json:"answers,omitempty"`
	EValues     []float64 `json:"eValues,omitempty"`
	Significant float64   `json:"significant,omitempty"`
}

// Answer is a key of ANSWERS in consensus.js.
type Answer string

// Stem is one with its outermost and its innermost pair.
type Stem struct {
	Name  string `json:"name"`
	Outer [2]int `json:"outer"`
	Inner [2]int `json:"inner"`
}

// Sites has the measures of each.
type Sites struct {
	Change      []float64 `json:"change"`
	Uncertainty []float64 `json:"uncertainty"`
}

// NewStructure names the stems of some helices, and takes their pairs for its own.
func NewStructure(s rnamodel.Structure, consensus findings.Consensus, helices []rnamodel.Helix) Structure {
	drawn := Structure{Brackets: s.WUSS(), Consensus: consensus, Pairs: [][2]int{}, Stems: []Stem{}}
	for _, stem := range findings.Stems(helices) {
		first := len(drawn.Pairs)
		for _, h := range stem.Helices {
			for _, p := range h {
				drawn.Pairs = append(drawn.Pairs, [2]int{p.Five, p.Three})
			}
		}
		drawn.Stems = append(drawn.Stems, Stem{stem.Name, drawn.Pairs[first], drawn.Pairs[len(drawn.Pairs)-1]})
	}
	return drawn
}

// StructureOfRows is for results without an inference, which would have had its own helices.
func StructureOfRows(s rnamodel.Structure, rows [][]byte, strandBreaks []int) Structure {
	helices := (&rnamodel.Data{Structure: s, Rows: rows}).Helices(0)
	drawn := NewStructure(s, findings.NewConsensus(census.Of(rows), s), helices)
	drawn.StrandBreaks = strandBreaks
	return drawn
}

// Tree is a family's, in preorder.
type Tree struct {
	Nodes    []Node  `json:"nodes,omitempty"`
	Supports *Limits `json:"supports"` // nil for another program's, which may have any scale
	Unit     string  `json:"unit"`     // of length
}

// Limits says how to read the supports that rnamf estimates.
type Limits struct {
	Sure        int `json:"sure"`
	Doubtful    int `json:"doubtful"`
	SurePercent int `json:"surePercent"` // of the replicates
}

// Node is one with the branch above it.
type Node struct {
	Name     string         `json:"name"`
	Note     string         `json:"note,omitempty"`
	Label    string         `json:"label"`
	Caption  *names.Caption `json:"caption,omitempty"` // of a tip
	Support  string         `json:"support,omitempty"`
	IsForced bool           `json:"forced,omitempty"`
	Share    *float64       `json:"share,omitempty"` // of the replicates
	Parent   int            `json:"parent"`
	Length   float64        `json:"length"`

	// These come from an inference, and in a large family a node may lack all but the first.
	Values     []float64 `json:"values,omitempty"` // substitutions, the kinds of change, and the bases inserted and deleted
	Sequence   string    `json:"sequence,omitempty"`
	Sureness   []byte    `json:"sureness,omitempty"` // of an ancestor
	IsDetailed bool      `json:"detailed,omitempty"` // its branch, whose parent then has a sequence too
	Unread     []byte    `json:"unread,omitempty"`   // a bit for each site at which the data show nothing of the branch
}

// Rounded keeps as many digits as a page needs.
func Rounded(x float64) float64 { return math.Round(x*1e4) / 1e4 }

// NewTree takes the finder of the tree's nodes, and whether the job had parts.
func NewTree(t *tree.Tree, finder *names.Finder, hasParts bool) Tree {
	drawn := Tree{Nodes: make([]Node, len(t.Nodes)), Unit: perSite}
	captions := finder.Captions()
	for i := range t.Nodes {
		n := &t.Nodes[i]
		node := Node{
			Name: n.Name, Note: n.Note, Label: finder.Label(i), Support: n.Support(), IsForced: n.IsForced(),
			Parent: n.Parent, Length: n.Length,
		}
		if n.IsTip() {
			node.Caption = &captions[i]
		}
		if n.HasShare {
			node.Share = new(Rounded(n.Share))
		}
		drawn.Nodes[i] = node
	}
	if findings.HasOwnSupports(t) {
		drawn.Supports = &Limits{findings.SureSupport, findings.DoubtfulSupport, findings.SurePercent(t, hasParts)}
	}
	return drawn
}

const perSite = "substitutions per site"

// UnitOf names that of a tree's lengths, from the expected substitutions at a site. A given tree may be in years.
func UnitOf(t *tree.Tree, substitutions float64) string {
	const leeway = 3 // as rates that were not fitted need
	if length := t.Length(); substitutions > leeway*length || length > leeway*substitutions {
		return "in the tree's unit of length"
	}
	return perSite
}

// SurenessOf returns for each site the percentage that an ancestor's base is right, rounded down.
func SurenessOf(p *ancestor.Posterior) []byte {
	const rounding = 1e-3 // of a percentage in the tables
	percents := make([]byte, len(p.Sequence))
	for site := range percents {
		percents[site] = byte(100*p.Sureness(site) + rounding)
	}
	return percents
}
