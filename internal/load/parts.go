package load

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rnamf/internal/format/columns"
	"rnamf/internal/format/pairing"
	"rnamf/internal/format/partitions"
	"rnamf/internal/format/textio"
	"rnamf/msa"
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

func (p *Inputs) exclude() error {
	if p.options.Exclude == "" {
		return nil
	}
	sites, _, err := columns.Parse(p.options.Exclude, p.Alignment.Columns())
	if err == nil && len(sites) == p.Alignment.Columns() {
		err = errors.New("that is every column; leave some in")
	}
	if err != nil {
		return fmt.Errorf("--exclude: %w", err)
	}
	p.blank(sites)
	return nil
}

func (p *Inputs) blank(sites []int) {
	blanked := *p.Alignment
	blanked.Sequences = slices.Clone(blanked.Sequences)
	for row, s := range blanked.Sequences {
		bases := slices.Clone(s.Bases)
		for _, site := range sites {
			bases[site] = msa.Gap
		}
		blanked.Sequences[row].Bases = bases
	}
	p.Alignment = &blanked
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

// splitAndMark makes three parts of each gene for a protein, and notes the sites that have no pairs.
func (p *Inputs) splitAndMark(sets []partitions.Set) (parts rnamodel.Parts, err error) {
	var names, ignored []string
	for _, set := range sets {
		names = append(names, set.Name)
	}
	isUnpaired, unpairedErr := named("--unpaired", p.options.Unpaired, names)
	isCoding, codingErr := named("--codons", p.options.Codons, names)
	if err := errors.Join(unpairedErr, codingErr); err != nil {
		return nil, err
	}
	p.unpaired = nil
	for k, set := range sets {
		model := strings.ToUpper(set.Model)
		isCoding[k] = isCoding[k] || strings.HasPrefix(model, "CODON")
		if isUnpaired[k] || isCoding[k] || set.IsPosition {
			p.unpaired = append(p.unpaired, set.Sites...)
		}
		if !slices.Contains([]string{"", "DNA", "RNA", "CODON"}, model) && !slices.Contains(ignored, set.Model) {
			ignored = append(ignored, set.Model)
		}
		if !isCoding[k] {
			parts = append(parts, rnamodel.Part{Name: set.Name, Sites: set.Sites})
			continue
		}
		positions, err := p.codonPositions(k, set)
		if err != nil {
			return nil, err
		}
		parts = append(parts, positions...)
	}
	slices.Sort(p.unpaired)
	if ignored != nil {
		p.log.warn("The partitions name models, which are not used: each part gets rnamf's.%s", textio.Listed("Models", ignored))
	}
	return parts, nil
}

func (p *Inputs) codonPositions(index int, set partitions.Set) (positions rnamodel.Parts, err error) {
	const codon = 3
	switch {
	case p.genes != nil && p.genes[index].isBare():
		return nil, fmt.Errorf("--codons: %s is not aligned, and rnamf's aligner keeps no reading frame; align it by its protein",
			textio.Excerpt(set.Name))
	case set.IsPosition || len(set.Sites) < codon:
		return nil, fmt.Errorf("--codons: %s holds no whole codons; name the whole gene", textio.Excerpt(set.Name))
	case len(set.Sites)%codon != 0:
		p.log.warn("The columns of %s are no whole number of codons. Its first is taken for a first position.", textio.Excerpt(set.Name))
	}
	for position := range codon {
		part := rnamodel.Part{Name: set.Name + "_pos" + strconv.Itoa(position+1)}
		for k := position; k < len(set.Sites); k += codon {
			part.Sites = append(part.Sites, set.Sites[k])
		}
		positions = append(positions, part)
	}
	return positions, nil
}

// named reports for each name whether one of some patterns fits it. Each must fit one.
func named(flag string, patterns, names []string) (isNamed []bool, err error) {
	isNamed = make([]bool, len(names))
	for _, pattern := range patterns {
		pattern = strings.TrimSpace(pattern)
		wild := regexp.MustCompile("^(?s)" + strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "?")), `\*`, ".*") + "$")
		if !slices.ContainsFunc(names, wild.MatchString) {
			return nil, fmt.Errorf("%s: no part is called %s.%s", flag, textio.Excerpt(pattern), textio.Listed("Choose from", names))
		}
		for k, name := range names {
			isNamed[k] = isNamed[k] || wild.MatchString(name)
		}
	}
	return isNamed, nil
}

func share(parts rnamodel.Parts, models []string) error {
	for _, model := range models {
		isNamed, err := named("--share", strings.Split(model, "+"), parts.Names())
		if err != nil {
			return err
		}
		members := columns.Where(len(parts), func(k int) bool { return isNamed[k] })
		if len(members) == 1 {
			return fmt.Errorf("--share: %s is only one part; put + between the parts of one model, as in 12S+16S", textio.Excerpt(model))
		}
		for _, k := range members {
			if parts[k].Model != "" {
				return fmt.Errorf("--share: %s is in two models; name it once", textio.Excerpt(parts[k].Name))
			}
			parts[k].Model = model
		}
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

func (p *Inputs) isEmpty(site int) bool {
	return !slices.ContainsFunc(p.Alignment.Sequences, func(s msa.Sequence) bool { return s.Bases[site] != msa.Gap })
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

func (p *Inputs) leaveOutBeyond(parts rnamodel.Parts) {
	partOf := parts.BySite(p.Alignment.Columns())
	beyond := columns.Where(len(partOf), func(site int) bool { return partOf[site] == rnamodel.NoPart && !p.isEmpty(site) })
	if beyond == nil {
		return
	}
	p.log.warn("Some columns are in no part, and are left out: %s.", textio.FirstFew(columns.Ranges(beyond)))
	p.blank(beyond)
}

func (p *Inputs) withoutEmpty(parts rnamodel.Parts) (filled rnamodel.Parts) {
	var empty []string
	for _, part := range parts {
		if slices.ContainsFunc(part.Sites, func(site int) bool { return !p.isEmpty(site) }) {
			filled = append(filled, part)
		} else {
			empty = append(empty, part.Name)
		}
	}
	if empty != nil {
		p.log.warn("Some parts have no base in any sequence, and are left out.%s", textio.Listed("Parts", empty))
	}
	return filled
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
