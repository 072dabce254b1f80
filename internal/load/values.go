package load

import (
	"errors"
	"fmt"
	"slices"

	"rnamf/internal/format/pairing"
	"rnamf/internal/format/textio"
	"rnamf/internal/model/iupac"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Values are inputs that a program already has. They are never changed.
type Values struct {
	Alignment *msa.Alignment
	Structure rnamodel.Structure
	Tree      *tree.Tree
}

// takeValues checks what a reader would have, and gives each value a name in place of a path.
func (o *Options) takeValues() error {
	var faults []error
	take := func(path *string, role string, fault error) {
		if *path != "" {
			fault = fmt.Errorf("it is given both as a value and as the file %s; give one", *path)
		}
		*path = "the " + role
		faults = append(faults, in(*path, fault))
	}
	if a := o.Values.Alignment; a != nil {
		take(&o.Alignment, "alignment", checkAlignment(a, o.Aligns))
	}
	if s := o.Values.Structure; s != nil {
		take(&o.Structure, "structure", checkStructure(s))
	}
	if t := o.Values.Tree; t != nil {
		take(&o.Tree, "tree", checkTree(t))
	}
	return errors.Join(faults...)
}

func checkAlignment(a *msa.Alignment, mayBeBare bool) error {
	if len(a.Sequences) == 0 || a.Columns() == 0 {
		return errors.New("it has no sequences, or its first is empty")
	}
	isBare := mayBeBare && !slices.ContainsFunc(a.Sequences, func(s msa.Sequence) bool { return slices.Contains(s.Bases, msa.Gap) })
	var names []string
	var uneven, foreign textio.Offenders
	for _, s := range a.Sequences {
		names = append(names, s.Name)
		if len(s.Bases) != a.Columns() && !isBare {
			uneven.Add("%s has %d", textio.Excerpt(s.Name), len(s.Bases))
		}
		if site := slices.IndexFunc(s.Bases, iupac.IsForeign); site >= 0 {
			foreign.Add("%s has %q in column %d", textio.Excerpt(s.Name), s.Bases[site], site+1)
		}
	}
	return errors.Join(checkNames("sequences", names),
		uneven.Err(fmt.Sprintf("rows do not have the first one's %d columns", a.Columns()), "Align the sequences with package align."),
		foreign.Err("rows have other letters than msa.Read gives", "Write upper-case IUPAC codes, U for T, and - for a gap."))
}

func checkStructure(s rnamodel.Structure) error {
	for site := range s {
		if !pairing.Mutual(s, site) {
			return fmt.Errorf("the pair of site %d is one-sided; make the structure with rnamodel.ParseStructure", site+1)
		}
	}
	return nil
}

func checkTree(t *tree.Tree) error {
	shape := &tree.Tree{Nodes: slices.Clone(t.Nodes)}
	var names []string
	for i, n := range shape.Nodes {
		shape.Nodes[i].Length = max(0, n.Length) // these two are mended or refused later, as in a file
		shape.Nodes[i].NoLength = false
		names = append(names, n.Name)
	}
	return errors.Join(shape.Validate(), checkNames("nodes", names))
}

func checkNames(what string, names []string) error {
	var offenders textio.Offenders
	isTaken := map[string]bool{"": true}
	for i, name := range names {
		if isTaken[name] {
			offenders.Add("number %d, %s", i+1, textio.Excerpt(name))
		}
		isTaken[name] = true
	}
	return offenders.Err(what+" have no name of their own", "Give each a different one.")
}
