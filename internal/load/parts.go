package load

import (
	"errors"
	"io"
	"slices"

	"rnamf/internal/format/columns"
	"rnamf/internal/format/pairing"
	"rnamf/internal/format/partitions"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
)

// Dividing says which columns take part, and under which models. The zero value is all, under one.
type Dividing struct {
	Exclude    string // ranges of columns
	Partitions string // the path of a file of ranges, or of a folder of alignments
	// These hold names of parts, in which * stands for any text.
	Unpaired []string
	Codons   []string // each becomes three
	Share    []string // each is one model, with + between its names
}

// divide leaves columns out, and then makes the parts. A column that is left out is a gap in every row.
func (p *Inputs) divide() error {
	o := p.options
	switch {
	case o.Partitions == "" && len(o.Unpaired)+len(o.Codons)+len(o.Share) > 0:
		return errors.New("--unpaired, --codons and --share name parts; give those with --partitions")
	case o.Exclude+o.Partitions == "":
		return nil
	case p.Alignment == nil && o.Alignment == "":
		return errors.New("--exclude and --partitions need an alignment; name one with --alignment")
	case p.Alignment == nil:
		return nil
	case p.awaitsAlignment() && (o.Exclude != "" || p.genes == nil || o.Realigns):
		return errors.New("--exclude and --partitions name columns, which aligning would change; " +
			"run `rnamf align` first, or give --partitions a folder with a file for each gene")
	}
	if err := p.exclude(); err != nil || o.Partitions == "" {
		return err
	}
	sets, err := p.readSets()
	if err != nil {
		return err
	}
	return in(o.Partitions, p.makeParts(sets))
}

func (p *Inputs) readSets() ([]partitions.Set, error) {
	if p.genes != nil {
		return p.setsOfGenes(), nil
	}
	return Read(p.log, "partitions", p.options.Partitions, func(r io.Reader) ([]partitions.Set, error) {
		text, err := textio.Read(r)
		if err != nil {
			return nil, err
		}
		return partitions.Read(text, p.Alignment.Columns())
	})
}

func (p *Inputs) makeParts(sets []partitions.Set) error {
	parts, err := p.splitAndMark(sets)
	if err != nil {
		return err
	}
	if err := parts.Validate(p.filledPairs()); err != nil {
		return err
	}
	if err := share(parts, p.options.Share); err != nil {
		return err
	}
	p.openPairsOf(p.unpaired)
	p.leaveOutBeyond(parts)
	p.Parts = p.withoutEmpty(parts)
	if len(p.Parts) == 0 {
		return errors.New("the parts hold nothing but gaps; check their ranges")
	}
	p.settleStructure()
	if len(p.Parts) == 1 && p.unpaired == nil && p.options.Params.Parts == nil {
		p.Parts = nil
	}
	return nil
}

// filledPairs opens the pairs with an empty column, which no model sees, and returns the structure that is left.
func (p *Inputs) filledPairs() rnamodel.Structure {
	if len(p.Structure) != p.Alignment.Columns() {
		return pairing.Open(p.Alignment.Columns())
	}
	p.Structure = withoutPairsOf(p.Structure, columns.Where(len(p.Structure), p.isEmpty))
	return p.Structure
}

func withoutPairsOf(s rnamodel.Structure, sites []int) rnamodel.Structure {
	s = slices.Clone(s)
	for _, site := range sites {
		if partner := s[site]; partner != rnamodel.Unpaired {
			s[site], s[partner] = rnamodel.Unpaired, rnamodel.Unpaired
		}
	}
	return s
}

func (p *Inputs) openPairsOf(sites []int) {
	if len(p.Structure) != p.Alignment.Columns() {
		return
	}
	before := len(p.Structure.Pairs())
	p.Structure = withoutPairsOf(p.Structure, sites)
	if lost := before - len(p.Structure.Pairs()); lost > 0 {
		p.log.warn("The structure has %s in parts that are to have none. Their columns count as unpaired.", textio.Count(lost, "pair", "pairs"))
	}
}

// settleStructure takes the structure for given if no part is left to fold.
func (p *Inputs) settleStructure() {
	if p.options.Structure != "" || len(p.unfoldedParts()) > 0 {
		return
	}
	p.options.Structure = p.options.Partitions
	if p.Structure == nil {
		p.Structure = pairing.Open(p.Alignment.Columns())
	}
}

// unfoldedParts names those that may pair, and have no structure of their own.
func (p *Inputs) unfoldedParts() (names []string) {
	settled := p.settledSites()
	for _, part := range p.Parts {
		if _, isSettled := slices.BinarySearch(settled, part.Sites[0]); !isSettled {
			names = append(names, part.Name)
		}
	}
	return names
}

// settledSites returns those of the parts that have no pairs, and of the genes that came with a structure.
func (p *Inputs) settledSites() []int {
	sites := slices.Clone(p.unpaired)
	for k, set := range p.setsOfGenes() {
		if p.genes[k].structure != nil {
			sites = append(sites, set.Sites...)
		}
	}
	slices.Sort(sites)
	return slices.Compact(sites)
}
