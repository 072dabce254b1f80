package rnamodel

import (
	"slices"
	"strings"

	"rnamf/internal/format/columns"
)

// Gene is one part, or several whose columns alternate, as codon positions do. It is what a sequence may lack as a whole,
// and what has ends and a structure.
type Gene struct {
	Name  string
	Sites []int // ascending
	Parts Parts
}

// shortestGene is the fewest columns of other parts that can lie within a part, and yet be no piece of the same molecule.
// Stems and loops alternate far more quickly, and the shortest tRNAs are twice as long.
const shortestGene = 20

// Genes returns those of valid parts, in the order of their first parts.
func (p Parts) Genes() (genes []Gene) {
	if len(p) == 0 {
		return nil
	}
	partOf := p.BySite(slices.Max(p.Sites()) + 1)
	geneOf := make([]int, len(p)) // as its first part
	for k := range geneOf {
		geneOf[k] = k
	}
	for k, part := range p {
		for i := 1; i < len(part.Sites); i++ {
			between := partOf[part.Sites[i-1]+1 : part.Sites[i]]
			for b := 0; b < len(between) && len(between) < shortestGene; b++ {
				if between[b] != NoPart {
					unite(geneOf, geneOf[k], geneOf[between[b]])
				}
			}
		}
	}
	for first := range p {
		var members Parts
		for k, part := range p {
			if geneOf[k] == first {
				members = append(members, part)
			}
		}
		if members != nil {
			genes = append(genes, Gene{Name: p.geneName(members, genes), Sites: members.Sites(), Parts: members})
		}
	}
	return genes
}

// unite gives the lower of two labels to all that have the higher.
func unite(labels []int, a, b int) {
	for k := range labels {
		if labels[k] == max(a, b) {
			labels[k] = min(a, b)
		}
	}
}

// geneName is what the names of its parts start with, as COI for COI_pos1 and COI_pos2, unless that is taken.
func (p Parts) geneName(members Parts, earlier []Gene) string {
	names := members.Names()
	stem := names[0]
	for _, name := range names {
		for !strings.HasPrefix(name, stem) {
			stem = stem[:len(stem)-1]
		}
	}
	if end := strings.LastIndexAny(stem, "_-. "); end >= 0 {
		stem = stem[:end]
	}
	stem = strings.ToValidUTF8(stem, "")
	isTaken := slices.Contains(p.Names(), stem) || slices.ContainsFunc(earlier, func(g Gene) bool { return g.Name == stem })
	if len(names) == 1 || stem == "" || isTaken {
		return strings.Join(names, "+")
	}
	return stem
}

// Cut returns the structure of some ascending sites, numbered from 0. A site whose partner is not among them is unpaired.
func (s Structure) Cut(sites []int) Structure {
	cut := make(Structure, len(sites))
	for k, site := range sites {
		partner, isAmong := slices.BinarySearch(sites, s[site])
		if !isAmong {
			partner = Unpaired
		}
		cut[k] = partner
	}
	return cut
}

// CutPairs returns those whose two sites are among some ascending ones, which are numbered from 0.
func CutPairs(pairs []Pair, sites []int) (cut []Pair) {
	for _, pair := range pairs {
		if ranks := columns.Ranks([]int{pair.Five, pair.Three}, sites); len(ranks) == 2 {
			cut = append(cut, Pair{ranks[0], ranks[1]})
		}
	}
	return cut
}

// Cut returns the family in some ascending sites, numbered from 0, and without parts.
func (d *Data) Cut(sites []int) *Data {
	cut := &Data{Tree: d.Tree, Rows: make([][]byte, len(d.Rows)), Structure: d.Structure.Cut(sites)}
	for node, row := range d.Rows {
		cut.Rows[node] = columns.Of(row, sites)
	}
	cut.StrandBreaks = columns.Ranks(d.StrandBreaks, sites)
	return cut
}
