package tree

import (
	"errors"
	"regexp"
	"strconv"

	"rnamf/internal/format/textio"
)

var supportLabel = regexp.MustCompile(`^[-+]?[0-9.]+([eE][-+]?[0-9]+)?(/[-+]?[0-9.]*([eE][-+]?[0-9]+)?)*$`)

// nameNodes checks the tips' names, and gives every internal node without a usable one the name
// n1, n2, ... by its rank in preorder.
func (t *Tree) nameNodes() error {
	var nameless, repeated textio.Offenders
	uses := make(map[string]int, len(t.Nodes))
	for rank, i := range t.Tips() {
		name := t.Nodes[i].Name
		if uses[name]++; name == "" {
			nameless.Add("tip %d, counting from the left", rank+1)
		} else if uses[name] == 2 {
			repeated.Add("%s", textio.Excerpt(name))
		}
	}
	for _, n := range t.Nodes {
		if !n.IsTip() {
			uses[n.Name]++
		}
	}
	rank := 0
	for i := range t.Nodes {
		n := &t.Nodes[i]
		if n.IsTip() {
			continue
		}
		rank++
		if n.Name != "" && uses[n.Name] == 1 && !supportLabel.MatchString(n.Name) {
			continue
		}
		if n.Name != "" {
			n.Note = n.Name
		}
		n.Name = "n" + strconv.Itoa(rank)
		for uses[n.Name] > 0 {
			n.Name += "x"
		}
	}
	return errors.Join(
		nameless.Err("tips have no name", "Name them, or remove the stray commas."),
		repeated.Err("tips share a name", "Give each tip its own name."))
}
