package load

import "rnamf/internal/screen"

// rowWarnings words each fault of a row.
var rowWarnings = []struct {
	fault screen.Fault
	text  string
}{
	{screen.Reversed, "Some rows seem to be on the other strand: their reverse complement fits the rest far better. " +
		"Reverse them and align again, or remove them, since they distort the fit and the root."},
	{screen.Misaligned, "Some rows seem to be misaligned: they fit the rest far better in other columns. " +
		"Align them again, or remove them."},
	{screen.Unrelated, "Some rows fit neither the rest nor the structure. Check that they belong to this family."},
}

// screenRows warns of the rows that do not belong as they are.
func (p *Inputs) screenRows() {
	if p.Alignment == nil {
		return
	}
	structure := p.Structure
	if len(structure) != p.Alignment.Columns() {
		structure = nil
	}
	faults := screen.Rows(p.Rows(), structure)
	for _, w := range rowWarnings {
		var names []string
		for i, fault := range faults {
			if fault == w.fault {
				names = append(names, p.Alignment.Sequences[i].Name)
			}
		}
		if len(names) > 0 {
			p.log.warn("%s%s", w.text, listed("Rows", names))
		}
	}
}

// NoteFragments warns of rows that were too short for a search to place well.
func (l *Log) NoteFragments(names []string) {
	if len(names) > 0 {
		l.warn("Some rows are fragments, with under half the usual bases. Their places in the tree are less sure, "+
			"and a clade's support does not vouch for the fragments in it.%s", listed("Rows", names))
	}
}
