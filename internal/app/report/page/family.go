package page

import (
	"bytes"
	"encoding/json"
	"io"
	"slices"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/app/report/figure"
	"rnamf/internal/prose"
)

// family builds the page of an inference.
type family struct {
	*prose.Family
	record      *report.Record
	helixLabels []string
}

// Family returns the page of an inference.
func Family(record *report.Record, found *prose.Family) outdir.File {
	return file((&family{found, record, prose.HelixLabels(found.HelixPairs)}).writePage)
}

// These keep the page to a few megabytes, however large the family.
const (
	detailedCells = 2_000_000 // nodes times columns with sequences and pair states
	detailedFlags = 50
	curveBytes    = 1_500_000
	changeRows    = 30_000
	leastCurved   = 0.1 // expected substitutions from which a site's curve is kept
)

type pageData struct {
	pageFrame
	figure.Structure
	figure.Tree             // without its nodes
	FullNodes   []pageNode  `json:"-"` // which write adds
	Helices     []pageHelix `json:"helices"`
	Gene        string      `json:"gene,omitempty"`
	Points      int         `json:"points"`
	Bounds      []float64   `json:"bounds"`
	Decay       []pageFlag  `json:"decay"`
	Models      [][]string  `json:"models"`
	ModelNotes  []string    `json:"modelNotes"`
	Scatter     [][]float64 `json:"scatter"` // counts, then dwell times: runs of mean field, Gibbs and its error
}

type pageFlag struct {
	Branch   int     `json:"branch"`
	Scope    string  `json:"scope"`
	Helix    int     `json:"helix"`
	Breakers []int   `json:"breakers"` // branches
	Breaking float32 `json:"breaking"`
	Expected float32 `json:"expected"`
	E        float32 `json:"e"`
}

type pageHelix struct {
	Name  string `json:"name"`
	First int    `json:"first"` // pair
	Pairs int    `json:"pairs"`
}

func (r *family) writePage(w io.Writer) error {
	return writePage(w, r.pageData().write, r.record.Title, "family.html", scripts{
		slices.Concat(figure.TreeScripts, figure.StructureScripts),
		[]string{
			"table.js", "structure.js", "folding.js", "tree.js", "pairtree.js",
			"ancestor.js", "branch.js", "charts.js", "find.js", "family.js",
		},
	})
}

// write encodes the nodes one by one, since the encoder would hold all their text at once.
func (d pageData) write(w io.Writer) error {
	const chunk = 1 << 16
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	if err := encoder.Encode(d); err != nil {
		return err
	}
	text.Truncate(text.Len() - len("}\n"))
	before := `,"nodes":[`
	for i := range d.FullNodes {
		text.WriteString(before)
		if err := encoder.Encode(&d.FullNodes[i]); err != nil {
			return err
		}
		text.Truncate(text.Len() - len("\n"))
		before = ","
		if text.Len() > chunk {
			if _, err := text.WriteTo(w); err != nil {
				return err
			}
		}
	}
	text.WriteString("]}\n")
	_, err := text.WriteTo(w)
	return err
}

func (r *family) pageData() pageData {
	d := pageData{
		pageFrame: newPageFrame(r.record, r.Numbering, r.Headlines(), r.Details()),
		Structure: figure.NewStructure(r.Data.Structure, r.Consensus, r.HelixPairs),
		Tree:      figure.NewTree(r.Data.Tree, r.Finder(), r.record.Parts != nil),
		Helices:   []pageHelix{}, Points: len(r.Positions), Bounds: r.Bounds, Gene: r.Gene,
	}
	d.Sites = r.pageSites()
	d.StrandBreaks = r.Data.StrandBreaks
	d.HasGenes = len(r.Data.Parts.Genes()) > 1
	d.Unit = figure.UnitOf(r.Data.Tree, r.Total().All/float64(len(r.Data.Structure)))
	d.FullNodes = r.pageNodes(d.Nodes)
	d.Nodes = nil
	first := 0
	for k, h := range r.HelixPairs {
		d.Helices = append(d.Helices, pageHelix{r.helixLabels[k], first, len(h)})
		first += len(h)
	}
	for _, f := range r.Decay.Flags {
		d.Decay = append(d.Decay, pageFlag{f.Branch, f.Scope.String(), f.Helix, r.Decay.Breakers(f), f.Breaking, f.Expected, f.E})
	}
	if r.Fit != nil {
		d.Models = r.Models()
		d.ModelNotes = r.ModelNotes()
	}
	if r.Comparison != nil {
		d.Scatter = r.scatter()
	}
	return d
}

func (r *family) scatter() [][]float64 {
	panels := [][]float64{{}, {}}
	for site := range r.Data.Structure {
		field, sampled, se := r.Statistics(site), r.Comparison.Gibbs.Statistics(site), r.Comparison.Gibbs.StandardErrors(site)
		for panel, values := range [][3][]float64{{field.Counts, sampled.Counts, se.Counts}, {field.Dwell, sampled.Dwell, se.Dwell}} {
			for i, x := range values[0] {
				if y := values[1][i]; x > 0 || y > 0 {
					panels[panel] = append(panels[panel], rounded(x), rounded(y), rounded(values[2][i]))
				}
			}
		}
	}
	return panels
}

func (r *family) pageSites() *figure.Sites {
	s := &figure.Sites{}
	for site := range r.Data.Structure {
		change, uncertainty := r.SiteTotals(site)
		s.Change = append(s.Change, rounded(change))
		s.Uncertainty = append(s.Uncertainty, rounded(uncertainty))
	}
	return s
}
