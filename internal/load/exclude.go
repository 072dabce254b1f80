package load

import (
	"errors"
	"fmt"
	"slices"

	"rnamf/internal/format/columns"
	"rnamf/internal/format/textio"
	"rnamf/msa"
	"rnamf/rnamodel"
)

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

func (p *Inputs) isEmpty(site int) bool {
	return !slices.ContainsFunc(p.Alignment.Sequences, func(s msa.Sequence) bool { return s.Bases[site] != msa.Gap })
}
