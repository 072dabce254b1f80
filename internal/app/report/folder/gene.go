package folder

import (
	"errors"
	"fmt"
	"slices"

	"rnamf/internal/app/outdir"
	"rnamf/internal/findings"
	"rnamf/internal/format/columns"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
)

// Genes returns the names of the folder's.
func (f *Folder) Genes() (names []string) {
	for _, part := range f.Parts {
		if !slices.Contains(names, part.Gene) {
			names = append(names, part.Gene)
		}
	}
	return names
}

// Gene finds one by its name, or by that of one of its parts. It has no Parts.
func (f *Folder) Gene(name string) (gene rnamodel.Gene) {
	k := slices.IndexFunc(f.Parts, func(p findings.Part) bool { return p.Gene == name || p.Name == name })
	switch {
	case f.Parts == nil:
		f.Fail(errors.New("--gene: the run had no --partitions; leave it out"))
		return gene
	case k < 0:
		f.Fail(fmt.Errorf("--gene: there is no gene %s.%s", textio.Excerpt(name), textio.Listed("Choose from", f.Genes())))
		return gene
	}
	gene.Name = f.Parts[k].Gene
	for _, part := range f.Parts {
		if part.Gene != gene.Name {
			continue
		}
		sites, _, err := columns.Parse(part.Ranges, len(f.Structure))
		if err != nil {
			f.damaged(outdir.Summary, "the ranges of part "+textio.Excerpt(part.Name)+" are not valid")
		}
		gene.Sites = append(gene.Sites, sites...)
	}
	slices.Sort(gene.Sites)
	gene.Sites = slices.Compact(gene.Sites)
	return gene
}
