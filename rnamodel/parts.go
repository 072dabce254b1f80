package rnamodel

import (
	"fmt"
	"slices"

	"rnamf/internal/format/textio"
)

// Part is columns that evolve at a rate of their own, on the tree that all parts share.
type Part struct {
	Name  string
	Sites []int // ascending
	// Model, if not empty, makes a fit give all parts that have it the same parameters, but for their rates.
	Model string
}

// Parts divides an alignment. A column in none of them is left out. If there are none, one model holds for all columns.
type Parts []Part

// NoPart is the index of the part of a column that is in none.
const NoPart = -1

// BySite returns the index of each column's part.
func (p Parts) BySite(columns int) []int {
	indices := slices.Repeat([]int{NoPart}, columns)
	for k, part := range p {
		for _, site := range part.Sites {
			indices[site] = k
		}
	}
	return indices
}

// Names returns those of the parts.
func (p Parts) Names() (names []string) {
	for _, part := range p {
		names = append(names, part.Name)
	}
	return names
}

// Sites returns those of all parts, ascending.
func (p Parts) Sites() (sites []int) {
	for _, part := range p {
		sites = append(sites, part.Sites...)
	}
	slices.Sort(sites)
	return sites
}

// ByModel groups the parts that share their parameters, in the order of the first of each.
func (p Parts) ByModel() (groups []Parts) {
	for _, part := range p {
		k := slices.IndexFunc(groups, func(g Parts) bool { return part.Model != "" && g[0].Model == part.Model })
		if k < 0 {
			k = len(groups)
			groups = append(groups, nil)
		}
		groups[k] = append(groups[k], part)
	}
	return groups
}

// Validate names the parts that overlap, and the pairs that they split.
func (p Parts) Validate(s Structure) error {
	if len(p) == 0 {
		return nil
	}
	for k, part := range p {
		switch {
		case part.Name == "" || slices.Index(p.Names(), part.Name) < k:
			return fmt.Errorf("part %d, %s, has no name of its own; give each a different one", k+1, textio.Excerpt(part.Name))
		case len(part.Sites) == 0 || !slices.IsSorted(part.Sites) || part.Sites[0] < 0 || slices.Max(part.Sites) >= len(s):
			return fmt.Errorf("part %s needs some of the %d columns, in ascending order", textio.Excerpt(part.Name), len(s))
		}
	}
	if err := p.checkOverlaps(len(s)); err != nil {
		return err
	}
	var split textio.Offenders
	partOf := p.BySite(len(s))
	for _, pair := range s.Pairs() {
		if five, three := partOf[pair.Five], partOf[pair.Three]; five != three {
			split.Add("%d–%d, between %s and %s", pair.Five+1, pair.Three+1, p.label(five), p.label(three))
		}
	}
	return split.Err("the parts split pairs of the structure", "Put both columns of a pair in one part, or take the pair out.")
}

func (p Parts) label(index int) string {
	if index == NoPart {
		return "no part"
	}
	return textio.Excerpt(p[index].Name)
}

func (p Parts) checkOverlaps(columns int) error {
	var overlaps textio.Offenders
	owner := slices.Repeat([]int{NoPart}, columns)
	for k, part := range p {
		var told []int
		for _, site := range part.Sites {
			if other := owner[site]; other != NoPart && !slices.Contains(told, other) {
				overlaps.Add("%s and %s, from column %d", p.label(other), p.label(k), site+1)
				told = append(told, other)
			}
			owner[site] = k
		}
	}
	return overlaps.Err("parts overlap", "Put each column in one part only.")
}
