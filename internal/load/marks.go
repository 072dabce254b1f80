package load

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rnamf/internal/format/columns"
	"rnamf/internal/format/partitions"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
)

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
