package names

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"rnamf/tree"
)

// Describe gives each tip that has no note what else its sequence's header says, unless its name holds that already.
func Describe(t *tree.Tree, m *Matching) {
	for rank, tip := range t.Tips() {
		n, sequence := &t.Nodes[tip], m.SequenceOf[rank]
		if sequence < 0 || n.Note != "" {
			continue
		}
		header := m.headers[sequence]
		switch name := wordsOf(n.Name); {
		case name.holds(wordsOf(header.Description)):
		case len(name) > len(wordsOf(header.Name)) && wordsOf(header.whole()).startsWith(name):
			n.Note = header.whole() // the name has taken the first words of the description
		default:
			n.Note = header.Description
		}
	}
}

// words are runs of letters and digits, in lower case.
type words []string

func wordsOf(text string) words {
	isPunctuation := func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) }
	return strings.FieldsFunc(strings.ToLower(text), isPunctuation)
}

func (w words) String() string { return strings.Join(w, " ") }

func (w words) startsWith(start words) bool {
	return len(w) >= len(start) && slices.Equal(w[:len(start)], start)
}

// holds reports whether some words stand in a row among these.
func (w words) holds(part words) bool {
	for i := range len(w) + 1 {
		if w[i:].startsWith(part) {
			return true
		}
	}
	return false
}

// holdsInOrder lets other words stand between them.
func (w words) holdsInOrder(part words) bool {
	for _, word := range w {
		if len(part) > 0 && part[0] == word {
			part = part[1:]
		}
	}
	return len(part) == 0
}

// organism is what a tip's sequence came from.
type organism struct {
	species    string // as written, with spaces; empty if none is known
	strain     string // whatever follows that, which in NCBI's headers is also the gene
	isBinomial bool   // a genus and an epithet, and no virus
	isCut      bool   // Rfam has cut it short, within the species or after it
}

var (
	organismTag = regexp.MustCompile(`\[organism=([^]]+)]`)
	otherTags   = regexp.MustCompile(`\s*\[\w+=[^]]*]`)
	// ncbiStatus is what GenBank puts before the organism, such as PREDICTED: or TPA_asm:.
	ncbiStatus = regexp.MustCompile(`^(?:[A-Z]{3}\w*(?: \w+)?: )+`)
	rankPrefix = regexp.MustCompile(`^[a-z]__`)
	// A genus in brackets awaits a new name at NCBI. GTDB splits taxa by a capital, and numbers the species without a name.
	genus    = `(?:(?:Candidatus|[Uu]ncultured)[ _])?\[?[A-Z][a-z]+(?:-[A-Z][a-z]+)?]?(?:_[A-Z]{1,2})?`
	epithet  = `(?:(?:cf|aff)\.[ _])?(?:sp\.|sp\d+|[a-z]{2,}(?:-[a-z]+)?)(?:_[A-Z]{1,2}\b)?`
	virus    = regexp.MustCompile(`^(.{0,50}?(?:virus|viroid|phage))(\W.*|$)`)
	binomial = regexp.MustCompile(`^(` + genus + ` ` + epithet + `)(\W.*|$)`)
	// binomialInName may follow an accession. A capital after it is a strain's.
	binomialInName = regexp.MustCompile(`(?:^|[ _|])([A-Z][a-z]+[ _][a-z]{3,})([ _|].*|$)`)
	bareGenus      = regexp.MustCompile(`^` + genus + `$`)
)

// organismOf reads a tip's note, or else its name.
func organismOf(n *tree.Node) organism {
	if !n.IsTip() {
		return organism{}
	}
	text, isCut := strings.CutSuffix(organismText(n), "..")
	if mayBeVirus := strings.Contains(text, "vir") || strings.Contains(text, "phage"); mayBeVirus { // whose pattern is slow
		if match := virus.FindStringSubmatch(text); match != nil {
			return organism{species: match[1], strain: match[2], isCut: isCut}
		}
	}
	if match := binomial.FindStringSubmatch(text); match != nil {
		return organism{species: match[1], strain: match[2], isBinomial: true, isCut: isCut}
	}
	if match := binomialInName.FindStringSubmatch(n.Name); match != nil {
		return organism{species: strings.ReplaceAll(match[1], "_", " "), strain: match[2] + " " + text, isBinomial: true}
	}
	return organism{species: text, isCut: isCut}
}

// organismText is the part of a note that starts with the organism.
func organismText(n *tree.Node) string {
	text := n.Note
	if strings.Contains(text, "=") {
		if tag := organismTag.FindStringSubmatch(text); tag != nil {
			return tag[1]
		}
		text = otherTags.ReplaceAllString(text, "")
	}
	text = text[len(ncbiStatus.FindString(text)):]
	if ranks := ranksOf(text); ranks != nil {
		return lowestOf(ranks)
	}
	if whole := n.Name + " " + text; bareGenus.MatchString(n.Name) && binomial.MatchString(whole) {
		return whole // a header such as >Pinus taeda
	}
	return text
}

// ranksOf returns nil unless the text is a lineage, as SILVA and GTDB write one. NCBI's semicolons part genes, and have
// a space after them.
func ranksOf(text string) (ranks []string) {
	const leastRanks = 3
	if !rankPrefix.MatchString(text) && (strings.Count(text, ";") < leastRanks-1 || strings.Contains(text, "; ")) {
		return nil
	}
	for rank := range strings.SplitSeq(text, ";") {
		if rank = rankPrefix.ReplaceAllString(strings.TrimSpace(rank), ""); rank != "" {
			ranks = append(ranks, rank)
		}
	}
	return ranks
}

// placeholders are what SILVA writes in place of a species.
var placeholders = []string{"uncultured", "metagenome", "unidentified"}

// lowestOf adds the genus to a lone epithet, as Greengenes has them.
func lowestOf(ranks []string) string {
	last := len(ranks) - 1
	switch lowest := ranks[last]; {
	case strings.Contains(lowest, " "):
		return lowest
	case last > 0 && unicode.IsLower(rune(lowest[0])) && !slices.Contains(placeholders, lowest):
		return ranks[last-1] + " " + lowest
	default:
		return strings.ReplaceAll(lowest, "_", " ")
	}
}

// is reports whether some words are this species, with any of the words of its strain.
func (o organism) is(typed words) bool {
	for _, species := range o.spellings() {
		if typed.startsWith(species) && wordsOf(o.strain).holdsInOrder(typed[len(species):]) {
			return true
		}
	}
	return false
}

// spellings are the species, also without a word such as Candidatus before its genus.
func (o organism) spellings() []words {
	species := wordsOf(o.species)
	switch {
	case len(species) == 0:
		return nil
	case len(species) > 2 && (species[0] == "candidatus" || species[0] == "uncultured"):
		return []words{species, species[1:]}
	}
	return []words{species}
}

// mayBe reports whether some words go on where the name was cut short. A genus alone says too little for that.
func (o organism) mayBe(typed words) bool {
	start := wordsOf(o.species + o.strain)
	named := len(slices.DeleteFunc(slices.Clone(start), func(word string) bool { return word == "candidatus" }))
	return o.isCut && named > 1 && strings.HasPrefix(typed.String(), start.String())
}

// isAbbreviatedBy takes words such as those of E. coli, of which the first is the start of the genus.
func (o organism) isAbbreviatedBy(typed words) bool {
	return slices.ContainsFunc(o.spellings(), func(species words) bool {
		return len(typed) > 1 && strings.HasPrefix(species[0], typed[0]) && o.is(slices.Concat(species[:1], typed[1:]))
	})
}
