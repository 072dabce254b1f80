package tree

import (
	"strconv"
	"strings"

	"rnamf/internal/format/nexus"
)

// Newick returns the tree as one line of Newick, without a line end.
func (t *Tree) Newick() string {
	rootLength := ""
	if root := t.Nodes[0]; !root.NoLength && root.Length != 0 {
		rootLength = ":" + formatLength(root.Length)
	}
	return t.newick() + rootLength + ";"
}

// NewickWithSupports adds one comment after the root, from which Read gives each named node its support again.
// It takes the place of any root length, since IQ-TREE fails on a comment beside a length, or takes it for the length.
func (t *Tree) NewickWithSupports() string {
	if list := t.supportList(); list != "" {
		return t.newick() + list + ";"
	}
	return t.Newick()
}

// newick ends with the root's name.
func (t *Tree) newick() string {
	var b strings.Builder
	t.format(&b, func(node int) string { return nexus.Quote(t.Nodes[node].Name, "_.-/|+") })
	return b.String()
}

// Nexus returns the tree as a NEXUS file, which calls it unrooted if its root has more than two children.
// A node's [&...] comment holds the text that annotation gives, and its support. annotation may be nil.
func (t *Tree) Nexus(annotation func(node int) string) string {
	quoted := func(node int) string { return nexus.Quote(t.Nodes[node].Name, "_.") }
	tips := t.Tips()
	var b strings.Builder
	b.WriteString("#NEXUS\nBegin Taxa;\n\tDimensions NTax=" + strconv.Itoa(len(tips)) + ";\n\tTaxLabels\n")
	number := make([]string, len(t.Nodes))
	var translation []string
	for rank, tip := range tips {
		number[tip] = strconv.Itoa(rank + 1)
		b.WriteString("\t\t" + quoted(tip) + "\n")
		translation = append(translation, "\t\t"+number[tip]+" "+quoted(tip))
	}
	rooting := "[&R]"
	if len(t.Nodes[0].Children) > 2 {
		rooting = "[&U]"
	}
	b.WriteString("\t;\nEnd;\nBegin Trees;\n\tTranslate\n" + strings.Join(translation, ",\n") + "\n\t;\n")
	b.WriteString("\tTree rnamf = " + rooting + " ")
	t.format(&b, func(node int) string {
		label := number[node]
		if label == "" {
			label = quoted(node)
		}
		if fields := t.annotations(node, annotation); len(fields) > 0 { // some readers fail on an empty comment
			label += "[&" + strings.Join(fields, ",") + "]"
		}
		return label
	})
	// Some readers find an annotation only by the length that follows it, so the root has one too.
	b.WriteString(":" + formatLength(t.Nodes[0].Length) + ";\nEnd;\n")
	return b.String()
}

// annotations leaves the support to a caller who gives one.
func (t *Tree) annotations(node int, annotation func(node int) string) []string {
	own, supports := "", t.Nodes[node].supportFields()
	if annotation != nil {
		own = annotation(node)
	}
	switch {
	case own == "":
		return supports
	case strings.Contains(","+own, ",support="):
		return []string{own}
	}
	return append([]string{own}, supports...)
}

func formatLength(length float64) string { return strconv.FormatFloat(length, 'g', -1, 64) }

// format ends with the root's label.
func (t *Tree) format(b *strings.Builder, label func(node int) string) {
	written := make([]int, len(t.Nodes))
	for i := 0; i >= 0; {
		n := &t.Nodes[i]
		if k := written[i]; k < len(n.Children) {
			b.WriteByte("(,"[min(k, 1)])
			written[i]++
			i = n.Children[k]
			continue
		}
		if !n.IsTip() {
			b.WriteByte(')')
		}
		b.WriteString(label(i))
		if !n.NoLength && i > 0 {
			b.WriteString(":" + formatLength(n.Length))
		}
		i = n.Parent
	}
}
