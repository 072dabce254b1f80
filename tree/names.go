package tree

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"rnamf/internal/format/textio"
)

var supportLabel = regexp.MustCompile(`^[-+]?[0-9.]+([eE][-+]?[0-9]+)?(/[-+]?[0-9.]*([eE][-+]?[0-9]+)?)*$`)

func isSupport(label string) bool { return label == Forced || supportLabel.MatchString(label) }

// nameWithSupport is a label such as IQ-TREE's Node2/95.1/100, with one or more values from 0 to 100.
var nameWithSupport = regexp.MustCompile(`^([^/]*[^/0-9.][^/]*)/((?:(?:100|\d\d?)(?:\.\d*)?)(?:/(?:100|\d\d?)?(?:\.\d*)?)*)$`)

// splitSupport moves support values from the names of internal nodes to their notes, where that leaves a unique name.
func (t *Tree) splitSupport() {
	uses, matches := map[string]int{}, map[int][]string{}
	for i, n := range t.Nodes {
		name := n.Name
		if !n.IsTip() && strings.Contains(name, "/") {
			if match := nameWithSupport.FindStringSubmatch(name); match != nil && !supportLabel.MatchString(name) {
				matches[i] = match
				name = match[1]
			}
		}
		uses[name]++
	}
	for i, match := range matches {
		if uses[match[1]] == 1 {
			t.Nodes[i].Name = match[1]
			t.Nodes[i].Note = match[2]
		}
	}
}

// nameNodes checks the tips' names, and gives every internal node without a usable one the name
// n1, n2, ... by its rank in preorder.
func (t *Tree) nameNodes() error {
	t.splitSupport()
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
		if n.Name != "" && uses[n.Name] == 1 && !isSupport(n.Name) {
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
