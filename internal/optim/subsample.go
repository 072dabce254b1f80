package optim

import (
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Subsample returns the family on fewer tips, spread over a tree of the data's shape.
func Subsample(d *rnamodel.Data, t *tree.Tree, count int) *rnamodel.Data {
	var rows [][]byte
	tips, isKept := t.Tips(), make([]bool, len(t.Nodes))
	for i := range count {
		tip := tips[i*len(tips)/count]
		isKept[tip] = true
		rows = append(rows, d.Rows[tip])
	}
	sample := &rnamodel.Data{Tree: t.Prune(func(tip int) bool { return isKept[tip] }), Structure: d.Structure, Parts: d.Parts}
	sample.Rows = make([][]byte, len(sample.Tree.Nodes))
	for i, tip := range sample.Tree.Tips() {
		sample.Rows[tip] = rows[i]
	}
	return sample
}
