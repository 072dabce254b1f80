package load

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"rnamf/internal/format/textio"
	"rnamf/msa"
)

var (
	alignmentEndings = strings.Fields(".fasta .fa .fas .fna .fsa .afa .mfa .a2m .aln .clw .sto .stk .sth .stockholm " +
		".phy .phylip .nex .nexus .nxs .meg .maf")
	structureEndings = strings.Fields(".dbn .wuss .ss .ct .bpseq")
)

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// nameAndEnding looks through a .gz.
func nameAndEnding(file string) (name, ending string) {
	file = strings.TrimSuffix(file, ".gz")
	return strings.TrimSuffix(file, filepath.Ext(file)), strings.ToLower(filepath.Ext(file))
}

// readFolder takes each alignment for a gene, in the order of their names, with any structure of the same name.
func (p *Inputs) readFolder() error {
	o := &p.options
	folder := o.Partitions
	if o.Alignment != "" {
		return in(folder, errors.New("this folder holds the alignments, so give no other; leave out --alignment"))
	}
	o.Alignment = folder
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	var files, skipped []string
	structureOf := map[string]string{}
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		switch name, ending := nameAndEnding(entry.Name()); {
		case strings.HasPrefix(entry.Name(), ".") || isFolder(path):
		case slices.Contains(alignmentEndings, ending):
			files = append(files, path)
		case slices.Contains(structureEndings, ending) && structureOf[name] == "":
			structureOf[name] = path
		default:
			skipped = append(skipped, entry.Name())
		}
	}
	if files == nil {
		return in(folder, fmt.Errorf("no file here is an alignment; give each gene's an ending such as %s", textio.FirstFew(alignmentEndings)))
	}
	var faults []error
	var genes []gene
	for _, path := range files {
		name, _ := nameAndEnding(filepath.Base(path))
		g, err := p.readGene(name, path, structureOf[name])
		delete(structureOf, name)
		genes = append(genes, g)
		faults = append(faults, err)
	}
	for _, path := range slices.Sorted(maps.Values(structureOf)) {
		skipped = append(skipped, filepath.Base(path))
	}
	if skipped != nil {
		p.log.warn("Some files of the folder are no alignment of a gene, nor the structure of one, and are not read.%s",
			textio.Listed("Files", skipped))
	}
	if err := errors.Join(faults...); err != nil {
		return err
	}
	p.genes = genes
	p.concatenate()
	return in(folder, p.reviewNames())
}

// readGene reads one as a family of its own would be.
func (p *Inputs) readGene(name, path, structurePath string) (gene, error) {
	log := &Log{}
	own := &Inputs{log: log, options: Options{Alignment: path, Structure: structurePath, Aligning: Aligning{Aligns: p.options.Aligns}}}
	err := own.readAlignment()
	if err == nil {
		err = own.readStructure()
	}
	p.log.Sources = append(p.log.Sources, log.Sources...)
	for _, warning := range log.Warnings {
		p.log.warn("%s", InGene(name, warning))
	}
	if err != nil {
		return gene{}, err
	}
	g := gene{name, own.Alignment, own.Structure}
	if own.isBare {
		for row, s := range g.rows.Sequences {
			g.rows.Sequences[row].Bases = bytes.TrimRight(s.Bases, string(msa.Gap))
		}
	}
	return g, nil
}

// reviewNames looks for rows that may be one organism under two names.
func (p *Inputs) reviewNames() error {
	genesWith := map[string]int{}
	for _, g := range p.genes {
		for _, s := range g.rows.Sequences {
			genesWith[s.Name]++
		}
	}
	var lone []string
	var apart textio.Offenders
	for _, g := range p.genes {
		before := len(lone)
		for _, s := range g.rows.Sequences {
			if genesWith[s.Name] == 1 && len(p.genes) > 1 {
				lone = append(lone, s.Name)
			}
		}
		if len(lone)-before == len(g.rows.Sequences) {
			apart.Add("%s, with %s", textio.Excerpt(g.name), textio.Excerpt(lone[before]))
		}
	}
	err := apart.Err("genes share no name with another", "Start each header with the organism's name, as one word and the same in every file.")
	if err == nil && lone != nil {
		p.log.warn("Some names are in one gene only, and count as not read in the others. "+
			"Check that none is another spelling.%s", textio.Listed("Names", lone))
	}
	return err
}
