package names

import (
	"regexp"
	"slices"
	"strings"

	"rnamf/internal/format/textio"
)

// Caption is a tip's label in a figure.
type Caption struct {
	Runs      []string `json:"runs"`                // upright and italic in turn
	Accession string   `json:"accession,omitempty"` // none if the runs hold the tip's name
	IsNeeded  bool     `json:"isNeeded,omitempty"`  // the runs alone would not tell which tip it is
}

var (
	isAccession = regexp.MustCompile(`[A-Z_|]\d{4,}|\d\.\d`).MatchString
	// coordinates follow an accession at Rfam, NCBI and SILVA.
	coordinates = regexp.MustCompile(`([/:]c?\d+-\d+|\.\d+\.\d+)$`)
)

// isUpright reports whether a word of an organism is no Latin name.
func isUpright(word string) bool {
	switch strings.ToLower(word) {
	case "sp.", "cf.", "aff.", "uncultured", "unidentified", "synthetic", "bacterium", "archaeon", "metagenome":
		return true
	}
	return strings.TrimRight(word, "0123456789") == "sp"
}

// isProse reports whether the start of a description only looks like a species, as "Sample from" does.
func (o organism) isProse() bool {
	switch o.species[strings.LastIndexByte(o.species, ' ')+1:] {
	case "from", "of", "in", "on", "with", "and", "the", "for":
	case "ribosomal", "subunit", "sequence", "clone", "isolate", "strain", "sample", "gene":
	default:
		return false
	}
	return o.isBinomial
}

// Captions returns one for each tip, by node. Each differs from all others, as far as the names do.
func (f *Finder) Captions() []Caption {
	captions, tipsOf := make([]Caption, len(f.tree.Nodes)), map[string][]int{}
	for _, tip := range f.tree.Tips() {
		captions[tip] = f.caption(tip)
		text := strings.Join(captions[tip].Runs, "")
		tipsOf[text] = append(tipsOf[text], tip)
	}
	for _, alike := range tipsOf {
		if len(alike) > 1 {
			f.tellApart(captions, alike)
		}
	}
	return captions
}

func (f *Finder) caption(tip int) Caption {
	o, name := f.organisms[tip], textio.Printable(f.tree.Nodes[tip].Name)
	species, spaced := textio.Printable(o.species), strings.ReplaceAll(name, "_", " ")
	switch {
	case species == "" || len(species) > longestNote || o.isProse():
		return Caption{Runs: []string{name}}
	case strings.HasPrefix(species, name+" "): // a header such as >Pinus taeda
		return Caption{Runs: o.styled("", "")}
	case strings.Contains(spaced, species):
		before, after, _ := strings.Cut(spaced, species)
		return Caption{Runs: o.styled(before, after)}
	}
	cut := ""
	if o.isCut && o.strain == "" {
		cut = ".."
	}
	c := Caption{Runs: o.styled("", cut), Accession: name, IsNeeded: true}
	if isAccession(name) {
		c.Accession = coordinates.ReplaceAllString(name, "")
		c.IsNeeded = !o.isBinomial || slices.ContainsFunc(strings.Fields(species), isUpright)
	}
	return c
}

// tellApart gives tips with one caption their accessions, and their whole names where those are alike too.
func (f *Finder) tellApart(captions []Caption, alike []int) {
	uses := map[string]int{}
	for _, tip := range alike {
		uses[captions[tip].Accession]++
	}
	for _, tip := range alike {
		c, name := &captions[tip], textio.Printable(f.tree.Nodes[tip].Name)
		c.IsNeeded = true
		switch {
		case uses[c.Accession] == 1:
		case c.Accession == "":
			*c = Caption{Runs: []string{name}}
		default:
			c.Accession = name
		}
	}
}

// styled sets the Latin words of a species in italics, between two upright texts. After Candidatus, they stay upright.
func (o organism) styled(before, after string) []string {
	runs := []string{before}
	add := func(text string, isItalic bool) {
		if inItalics := len(runs)%2 == 0; inItalics != isItalic {
			runs = append(runs, "")
		}
		runs[len(runs)-1] += text
	}
	words := strings.Split(textio.Printable(o.species), " ")
	isLatin := o.isBinomial || len(words) == 1 && bareGenus.MatchString(o.species)
	hasGenus := isLatin && (!isUpright(words[0]) || len(words) > 1 && bareGenus.MatchString(words[1]))
	for k, word := range words {
		isItalic := hasGenus && !isUpright(word) && words[0] != "Candidatus" || word == "Candidatus"
		if k > 0 {
			add(" ", isItalic && len(runs)%2 == 0)
		}
		add(word, isItalic)
	}
	if after != "" {
		add(after, false)
	}
	return runs
}
