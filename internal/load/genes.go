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
