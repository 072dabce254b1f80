package report

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"rnamf/internal/app/outdir"
	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// row is a line of one of our tables.
type row struct{ header, cells []string }

func (r row) text(column string) string {
	if i := slices.Index(r.header, column); i >= 0 {
		return unguard(r.cells[i])
	}
	return ""
}

func (r row) number(column string) float64 {
	x, _ := strconv.ParseFloat(r.text(column), 64) // a damaged cell shows as 0
	return x
}

// readRows shows each row of a table in turn. Its cells last only until the next.
func readRows(dir fs.FS, name string, visit func(row)) (err error) {
	file, err := openTable(dir, name)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	header, err := reader.Read()
	reader.ReuseRecord = true
	for err == nil {
		var cells []string
		if cells, err = reader.Read(); err == nil {
			visit(row{header, cells})
		}
	}
	if !errors.Is(err, io.EOF) {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// folder is results as a command wrote them, perhaps with files left out.
type folder struct {
	fs.FS
	Structure string                  `json:"structure"`
	Tested    *int                    `json:"pairs_tested"` // by support
	SurePairs *int                    `json:"sure_pairs"`   // by fold
	Warnings  []string                `json:"warnings"`
	Splits    *splitCounts            `json:"splits"`           // by tree
	Estimated *splitCounts            `json:"estimated_splits"` // by fit, for a tree of its own
	Helices   []struct{ Name string } `json:"helices"`

	lacking []string
	err     error
}

func openFolder(dir fs.FS) (*folder, error) {
	f := &folder{FS: dir}
	data, err := fs.ReadFile(dir, outdir.Summary)
	if err != nil || json.Unmarshal(data, f) != nil || f.Structure == "" && f.Tested == nil && f.Splits == nil {
		return nil, errors.New("this is not a folder of results that can be shown; give the -o folder of infer, fit or compare, " +
			"or for `rnamf report` also that of support, fold or tree")
	}
	return f, nil
}

// isOfInference reports whether the folder is one of infer, fit or compare.
func (f *folder) isOfInference() bool {
	return f.Tested == nil && f.SurePairs == nil && f.Splits == nil
}

// fault returns what went wrong in reading, or else an error if too much was lacking.
func (f *folder) fault(hasEnough bool) error {
	if f.err != nil || hasEnough {
		return f.err
	}
	return fmt.Errorf("the folder lacks %s, so there is nothing to show; run again without leaving those out", strings.Join(f.lacking, ", "))
}

func (f *folder) warningsText() (text string) {
	for _, w := range f.Warnings {
		text += "Warning: " + Printable(w) + "\n"
	}
	return text
}

func (f *folder) lackingText() string {
	if len(f.lacking) == 0 {
		return ""
	}
	return "\nMore could be shown from files that the folder lacks: " + strings.Join(f.lacking, ", ") + ".\n"
}

// note reports whether a file was read. One that is not there is no error.
func (f *folder) note(name string, err error) bool {
	if !errors.Is(err, fs.ErrNotExist) {
		f.err = errors.Join(f.err, err)
	} else if !slices.Contains(f.lacking, name) {
		f.lacking = append(f.lacking, name)
	}
	return err == nil
}

func (f *folder) rows(name string, keep func(first string) bool) (rows []row, isThere bool) {
	isThere = f.eachRow(name, func(r row) {
		if keep(unguard(r.cells[0])) {
			rows = append(rows, row{r.header, slices.Clone(r.cells)})
		}
	})
	return rows, isThere
}

func (f *folder) eachRow(name string, visit func(row)) (isThere bool) {
	return f.note(name, readRows(f, name, visit))
}

func everyRow(string) bool { return true }

// damaged notes that a file does not agree with the others.
func (f *folder) damaged(name, fault string) {
	f.err = errors.Join(f.err, fmt.Errorf("%s: %s; the file is damaged or from another run, so run the command again", name, fault))
}

// tree returns nil if the folder has none. Species and supports are in branches.tsv alone.
func (f *folder) tree() *tree.Tree {
	branches, _ := f.rows("branches.tsv", everyRow)
	if len(branches) == 0 {
		data, err := fs.ReadFile(f, "tree.nwk")
		var t *tree.Tree
		if err == nil {
			t, err = tree.Parse(string(data))
		}
		f.note("tree.nwk", err)
		return t
	}
	t := &tree.Tree{Nodes: []tree.Node{{Name: branches[0].text("parent"), Parent: -1}}}
	nodeOf := map[string]int{t.Nodes[0].Name: 0}
	for _, b := range branches {
		node := len(t.Nodes)
		parent, isKnown := nodeOf[b.text("parent")]
		if !isKnown || cladeEnd(t, parent) != node {
			f.damaged("branches.tsv", "the branch "+textio.Excerpt(b.text("branch"))+" is out of order")
			return nil
		}
		nodeOf[b.text("branch")] = node
		t.Nodes[parent].Children = append(t.Nodes[parent].Children, node)
		t.Nodes = append(t.Nodes, tree.Node{Name: b.text("branch"), Parent: parent, Length: b.number("length"), Note: b.text("label")})
	}
	return t
}

// lastCommonAncestor finds that of the nodes of some names, and returns those too. flag is for messages.
func (f *folder) lastCommonAncestor(t *tree.Tree, flag, list string) (node int, named []int) {
	finder := names.Nodes(t)
	named, err := finder.All(list)
	if err != nil {
		f.err = errors.Join(f.err, fmt.Errorf("%s: %w", flag, err))
		return 0, nil
	}
	f.Warnings = append(f.Warnings, finder.Guesses...)
	last := slices.Max(named)
	for node = slices.Min(named); cladeEnd(t, node) <= last; {
		node = t.Nodes[node].Parent
	}
	return node, named
}

// helixEnds returns the first and the last pair of each helix, as its name gives them.
func (f *folder) helixEnds() (helices []rnamodel.Helix) {
	for _, h := range f.Helices {
		var first, last rnamodel.Pair
		if _, err := fmt.Sscanf(h.Name, "helix %d-%d/%d-%d", &first.Five, &last.Five, &last.Three, &first.Three); err != nil {
			f.damaged(outdir.Summary, textio.Excerpt(h.Name)+" is no helix")
		}
		helices = append(helices, rnamodel.Helix{{Five: first.Five - 1, Three: first.Three - 1}, {Five: last.Five - 1, Three: last.Three - 1}})
	}
	return helices
}

// pair returns the sites of a row, counted from 0.
func (r row) pair() rnamodel.Pair {
	return rnamodel.Pair{Five: int(r.number("site5")) - 1, Three: int(r.number("site3")) - 1}
}

// helixOf returns which of some helices holds a pair, or -1.
func helixOf(helices []rnamodel.Helix, p rnamodel.Pair) int {
	return slices.IndexFunc(helices, func(h rnamodel.Helix) bool {
		first, last := h[0], h[len(h)-1]
		return first.Five <= p.Five && p.Five <= last.Five && last.Three <= p.Three && p.Three <= first.Three
	})
}

// sequences reports whether it found them all.
func (f *folder) sequences(nodes ...string) (sequences []string, isThere bool) {
	sequences = make([]string, len(nodes))
	for _, file := range []string{"ancestors.fasta", "tips.fasta"} {
		if !slices.Contains(sequences, "") {
			break
		}
		data, err := fs.ReadFile(f, file)
		f.note(file, err)
		for i, name := range nodes {
			if _, rest, found := strings.Cut("\n"+string(data), "\n>"+oneLine(name)+"\n"); found {
				sequences[i], _, _ = strings.Cut(rest, "\n")
			}
		}
	}
	return sequences, !slices.Contains(sequences, "")
}
