package folder

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io/fs"
	"slices"

	"rnamf/internal/app/report"
	"rnamf/internal/app/report/figure"
	"rnamf/internal/format/columns"
	"rnamf/internal/format/names"
	"rnamf/internal/model/census"
	"rnamf/internal/prose"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// FigureData returns that of the folder's page, or of a gene's. Without such a page it takes what the tables have.
func (f *Folder) FigureData(gene rnamodel.Gene) figure.Data {
	page := report.PageName
	if genes := f.Genes(); gene.Name != "" && len(genes) > 1 {
		page = report.GenePageName(slices.Index(genes, gene.Name), gene.Name)
	}
	if data, isThere := f.dataOf(page); isThere {
		return data
	}
	heading := figure.Heading{Title: cmp.Or(gene.Name, f.Title)}
	return figure.Data{Heading: heading, Structure: f.drawnStructure(gene), Tree: f.drawnTree(gene)}
}

// dataOf reports whether the folder has a page that this release can read. One that an earlier run left does not count.
func (f *Folder) dataOf(page string) (data figure.Data, isThere bool) {
	if !slices.Contains(f.Files, page) {
		return data, f.note(page, fs.ErrNotExist)
	}
	text, err := fs.ReadFile(f, page)
	if !f.note(page, err) {
		return data, false
	}
	_, text, _ = bytes.Cut(text, []byte(report.PageDataTag))
	err = json.NewDecoder(bytes.NewReader(text)).Decode(&data)
	if err != nil || data.Version != figure.Version {
		f.Lacking = append(f.Lacking, "a "+page+" of this release")
		return figure.Data{}, false
	}
	return data, true
}

// drawnTree returns nil if the folder has none. The changes on its branches are of all genes, so one gene's tree has none.
func (f *Folder) drawnTree(gene rnamodel.Gene) *figure.Tree {
	if !f.Command.HasAncestors() && f.Command != report.CommandTree {
		return nil
	}
	t := f.Tree()
	if t == nil {
		return nil
	}
	drawn := figure.NewTree(t, names.Nodes(t), f.Parts != nil)
	branches, _ := f.Rows("branches.tsv")
	if len(branches) != len(t.Nodes)-1 {
		return &drawn
	}
	substitutions := 0.0
	for _, b := range branches {
		substitutions += b.Number("substitutions")
	}
	drawn.Unit = figure.UnitOf(t, substitutions/float64(len(f.Structure)))
	if gene.Name == "" {
		f.addValues(drawn.Nodes, branches)
	}
	return &drawn
}

func (f *Folder) addValues(nodes []figure.Node, branches []Row) {
	indelsOn := map[[2]string]float64{}
	indels, hasIndels := f.Rows("indels.tsv")
	for _, e := range indels {
		indelsOn[[2]string{e.Text("branch"), e.Text("kind")}] += e.Number("bases")
	}
	for i := range nodes {
		n, row := &nodes[i], Row{}
		if i > 0 {
			row = branches[i-1]
		}
		for _, column := range append([]string{"substitutions_present"}, prose.KindNames...) {
			n.Values = append(n.Values, figure.Rounded(row.Number(column)))
		}
		if hasIndels {
			n.Values = append(n.Values, indelsOn[[2]string{n.Name, "insertion"}], indelsOn[[2]string{n.Name, "deletion"}])
		}
	}
}

// drawnStructure returns nil if the folder lacks the structure or the sequences.
func (f *Folder) drawnStructure(gene rnamodel.Gene) *figure.Structure {
	structure, err := rnamodel.ParseStructure(f.Structure)
	if err != nil || len(structure) == 0 {
		return nil
	}
	rows := f.observedRows()
	if rows == nil {
		return nil
	}
	var breaks []int
	for _, column := range f.StrandBreaks {
		breaks = append(breaks, column-1)
	}
	if gene.Name != "" {
		structure = structure.Cut(gene.Sites)
		breaks = columns.Ranks(breaks, gene.Sites)
		for i := range rows {
			rows[i] = columns.Of(rows[i], gene.Sites)
		}
	}
	drawn := figure.StructureOfRows(structure, rows, breaks)
	drawn.HasGenes = gene.Name == "" && len(f.Genes()) > 1
	return &drawn
}

// observedRows returns the aligned sequences as they were read, or nil.
func (f *Folder) observedRows() [][]byte {
	if !f.Command.HasAncestors() {
		return census.RowsOf(f.alignmentIn("structure.sto", stockholmRecords))
	}
	tips := f.alignmentIn("tips.fasta", fastaRecords)
	if tips.Sequences == nil {
		return nil
	}
	rowOf := map[string][]byte{}
	for _, s := range tips.Sequences {
		rowOf[s.Name] = s.Bases
	}
	f.eachRow("imputed.tsv", func(r Row) {
		row, site := rowOf[prose.OneLine(r.Text("tip"))], int(r.Number("site"))-1
		if site >= 0 && site < len(row) {
			copy(row[site:site+1], r.Text("observed"))
		}
	})
	return census.RowsOf(tips)
}

// alignmentIn returns an empty one if the file is lacking or damaged.
func (f *Folder) alignmentIn(file string, recordsOf func([]byte) []msa.Sequence) *msa.Alignment {
	text, err := fs.ReadFile(f, file)
	if !f.note(file, err) {
		return &msa.Alignment{}
	}
	sequences := recordsOf(text)
	if sequences == nil || slices.ContainsFunc(sequences, func(s msa.Sequence) bool { return len(s.Bases) != len(f.Structure) }) {
		f.damaged(file, "its sequences do not fit the structure")
		return &msa.Alignment{}
	}
	return &msa.Alignment{Sequences: sequences}
}

func stockholmRecords(text []byte) []msa.Sequence {
	all, err := msa.Read(bytes.NewReader(text))
	if err != nil {
		return nil
	}
	return all[0].Sequences
}

// AddMolecule gives an ancestor of some figure data what they lack of it, from the tables.
func (f *Folder) AddMolecule(nodes []figure.Node, node int, gene rnamodel.Gene) {
	n := &nodes[node]
	ofGene := func(row []byte) []byte {
		if gene.Name == "" {
			return row
		}
		return columns.Of(row, gene.Sites)
	}
	if n.Sequence == "" {
		p := f.Posterior(n.Name)
		if p == nil {
			return
		}
		n.Sequence = string(ofGene(p.Sequence))
		if p.Bases != nil {
			n.Sureness = ofGene(figure.SurenessOf(p))
		}
	}
	if node == 0 || n.IsDetailed {
		return
	}
	if above, _ := f.Sequences(nodes[n.Parent].Name); len(above[0]) == len(f.Structure) {
		nodes[n.Parent].Sequence = string(ofGene([]byte(above[0])))
		n.IsDetailed = true
	}
}

// TreeOf returns that of some figure data, or nil if they are damaged.
func (f *Folder) TreeOf(nodes []figure.Node) *tree.Tree {
	t := &tree.Tree{}
	for i, n := range nodes {
		if isInOrder := i == 0 && n.Parent == -1 || i > 0 && n.Parent >= 0 && n.Parent < i; !isInOrder {
			f.damaged(report.PageName, "its tree is out of order")
			return nil
		}
		t.Add(n.Parent, tree.Node{Name: n.Name, Note: n.Note, Length: n.Length})
	}
	return t
}
