package msa

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"rnamf/internal/format/nexus"
	"rnamf/internal/format/pairing"
	"rnamf/internal/format/textio"
)

func parseNexus(text string) ([]*Alignment, error) {
	s := &nexus.Scanner{Text: text}
	document := nexus.Read(s, func(string, *nexus.Taxa) {})
	switch {
	case s.Err != nil:
		return nil, s.Err
	case len(document.Matrices) == 0 && len(document.Skipped) > 0:
		return nil, fmt.Errorf("the NEXUS file holds %s data; rnamf needs RNA or DNA", strings.Join(document.Skipped, " and "))
	case len(document.Matrices) == 0:
		return nil, errors.New("the NEXUS file has no MATRIX of characters; check that this is the alignment")
	}
	var records []*Alignment
	for _, m := range document.Matrices {
		a := &Alignment{ID: m.Title}
		for i, name := range m.Names {
			a.Sequences = append(a.Sequences, Sequence{Name: name, Bases: m.Rows[i]})
		}
		if document.HasTrees {
			a.Tree = text
		}
		if m.Sites != nil {
			a.note("The matrix is of mixed types. Only its %d columns of nucleotides are read, and sites count those alone.", len(m.Sites))
		}
		if m.Excluded > 0 {
			a.note("The file's EXSET or ELIMINATE excludes %s. Those count as gaps, and sites keep their numbers.",
				textio.Count(m.Excluded, "column", "columns"))
		}
		if err := a.setPairs(document.Pairs, m.Sites); err != nil && len(document.Matrices) == 1 {
			return nil, err
		}
		records = append(records, a)
	}
	return records, nil
}

// setPairs takes the structure from pairs of the file's characters, of which sites lists those that were kept.
func (a *Alignment) setPairs(pairs [][2]int, sites []int) error {
	if len(pairs) == 0 {
		return nil
	}
	partners := pairing.Open(a.Columns())
	var bad textio.Offenders
	for _, pair := range pairs {
		i, j := pair[0]-1, pair[1]-1
		if sites != nil {
			i, j = slices.Index(sites, i), slices.Index(sites, j)
		}
		if min(i, j) < 0 || max(i, j) >= len(partners) || i == j || partners[i] != pairing.Unpaired || partners[j] != pairing.Unpaired {
			bad.Add("%d:%d", pair[0], pair[1])
			continue
		}
		partners[i] = j
		partners[j] = i
	}
	err := bad.Err("the pairs command names sites that are not nucleotides, or that are paired twice", "Correct these pairs.")
	if err == nil {
		a.Structure = pairing.Format(partners)
	}
	return err
}
