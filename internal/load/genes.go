package load

import (
	"bytes"
	"slices"

	"rnamf/internal/format/pairing"
	"rnamf/internal/format/partitions"
	"rnamf/internal/format/textio"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// gene is one file of a folder.
type gene struct {
	name      string
	rows      *msa.Alignment // as the file has them, so perhaps not aligned
	structure rnamodel.Structure
}

func (g gene) isBare() bool { return !g.rows.IsAligned() }

func (g gene) width() int {
	return len(slices.MaxFunc(g.rows.Sequences, func(a, b msa.Sequence) int { return len(a.Bases) - len(b.Bases) }).Bases)
}

// InGene makes a warning one about a gene.
func InGene(name, warning string) string { return "In " + textio.Printable(name) + ": " + warning }

// concatenate matches rows by their names. A row has gaps for a gene that it lacks.
func (p *Inputs) concatenate() {
	sets := p.setsOfGenes()
	width := slices.Max(sets[len(sets)-1].Sites) + 1
	all, rowOf := &msa.Alignment{}, map[string]int{}
	structure := rnamodel.Structure(pairing.Open(width))
	p.isBare = false
	for k, g := range p.genes {
		first := sets[k].Sites[0]
		for _, s := range g.rows.Sequences {
			if _, isKnown := rowOf[s.Name]; !isKnown {
				rowOf[s.Name] = len(all.Sequences)
				all.Sequences = append(all.Sequences, msa.Sequence{
					Name: s.Name, Description: s.Description, Bases: bytes.Repeat([]byte{msa.Gap}, width),
				})
			}
			copy(all.Sequences[rowOf[s.Name]].Bases[first:], s.Bases)
		}
		for _, pair := range g.structure.Pairs() {
			structure[first+pair.Five] = first + pair.Three
			structure[first+pair.Three] = first + pair.Five
		}
		for _, site := range g.rows.StrandBreaks {
			all.StrandBreaks = append(all.StrandBreaks, first+site)
		}
		p.isBare = p.isBare || g.isBare()
	}
	all.Confidence = p.confidenceOfGenes()
	p.Alignment = all
	p.Structure = structure
}

// confidenceOfGenes takes a gene that states none for sure. It is nil if none does.
func (p *Inputs) confidenceOfGenes() (confidence []float64) {
	if !slices.ContainsFunc(p.genes, func(g gene) bool { return g.rows.Confidence != nil }) {
		return nil
	}
	for _, g := range p.genes {
		own := g.rows.Confidence
		if own == nil {
			own = slices.Repeat([]float64{1}, g.width())
		}
		confidence = append(confidence, own...)
	}
	return confidence
}

func (p *Inputs) setsOfGenes() (sets []partitions.Set) {
	first := 0
	for _, g := range p.genes {
		set := partitions.Set{Name: g.name}
		for site := range g.width() {
			set.Sites = append(set.Sites, first+site)
		}
		first += len(set.Sites)
		sets = append(sets, set)
	}
	return sets
}

// BareGenes returns the sequences of each gene of a folder, or nil for one that is aligned. Without a folder there are none.
func (d Draft) BareGenes() (bare [][]msa.Sequence) {
	for _, g := range d.inputs.genes {
		if g.isBare() {
			bare = append(bare, g.rows.Sequences)
		} else {
			bare = append(bare, nil)
		}
	}
	return bare
}

// WithGenes returns the draft with an alignment in place of each of BareGenes. It also returns all rows, with none pruned.
func (d Draft) WithGenes(aligned []*msa.Alignment) (Draft, *msa.Alignment, error) {
	p := *d.inputs
	p.genes = slices.Clone(p.genes)
	for k, a := range aligned {
		if a != nil {
			p.genes[k].rows = a
			p.alignedGenes = append(p.alignedGenes, p.genes[k].name)
		}
	}
	p.concatenate()
	if err := p.divide(); err != nil {
		return d, nil, AsFault(err)
	}
	p.reviewRows()
	after, err := p.draft(nil)
	return after, p.Alignment, AsFault(err)
}

// GeneNames returns those of a folder's files.
func (d Draft) GeneNames() (names []string) {
	for _, g := range d.inputs.genes {
		names = append(names, g.name)
	}
	return names
}

// GeneSites returns the columns that each of those has in the whole.
func (d Draft) GeneSites() (sites [][]int) {
	for _, set := range d.inputs.setsOfGenes() {
		sites = append(sites, set.Sites)
	}
	return sites
}
