package prose

import (
	"bytes"
	"fmt"
	"strings"

	"rnamf/internal/ancestor"
	"rnamf/internal/findings"
	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/msa"
)

// Reconstruction is an ancestor as the terminal and the page tell of it.
type Reconstruction struct {
	*ancestor.Posterior
	word           string // its name, without the spaces that would end it in a FASTA header
	Gene           string // if it is of one among several
	Clade          string // a word that names it
	DoubtList      []ancestor.Doubt
	AlternativeRow []byte
}

// NewReconstruction takes a posterior that may lack its pairs, or its bases too. It then has no alternative.
func NewReconstruction(name string, p *ancestor.Posterior) *Reconstruction {
	a := &Reconstruction{Posterior: p, word: names.AsWord(name)}
	if p.Bases != nil && p.Pairs != nil {
		a.DoubtList = p.Doubts()
		a.AlternativeRow = p.Alternative(a.DoubtList)
	}
	return a
}

// Headers returns those of the likeliest sequence and of the alternative.
func (a *Reconstruction) Headers() (headers [2]string) {
	headers[0] = fmt.Sprintf("%s node=%s", a.word, a.word)
	if a.Bases != nil {
		headers[0] += fmt.Sprintf(" expected_errors=%.2f", a.Errors(a.Sequence).All())
	}
	if a.AlternativeRow != nil {
		headers[1] = fmt.Sprintf("%s_alternative node=%s expected_errors=%.2f differences=%d",
			a.word, a.word, a.Errors(a.AlternativeRow).All(), a.differences())
	}
	for k := range headers {
		if headers[k] == "" {
			continue
		}
		if a.Gene != "" {
			headers[k] += " gene=" + names.AsWord(a.Gene)
		}
		headers[k] += " clade=" + a.Clade
	}
	return headers
}

func (a *Reconstruction) differences() (count int) {
	for site, letter := range a.AlternativeRow {
		if letter != a.Sequence[site] {
			count++
		}
	}
	return count
}

// Molecule returns one of its rows without gaps, and with a mark between strands. It is empty for no row.
func (a *Reconstruction) Molecule(row []byte) string {
	if row == nil {
		return ""
	}
	return string(findings.Ungapped(findings.WithStrands(row, a.StrandBreaks)))
}

// FASTA returns the likeliest sequence and any alternative, without gaps.
func (a *Reconstruction) FASTA(asDNA bool) (text string) {
	headers := a.Headers()
	for i, row := range [][]byte{a.Sequence, a.AlternativeRow} {
		if row == nil {
			continue
		}
		bases := a.Molecule(row)
		if asDNA {
			bases = strings.ReplaceAll(bases, "U", "T")
		}
		text += ">" + headers[i] + "\n" + bases + "\n"
	}
	return text
}

// mostlyGuessed is the share of errors from which a sequence is called a guess.
const mostlyGuessed = 0.25

const mostlyAGuess = "So much of it is a guess that it should not be taken for a real molecule."

func isAGuess(e ancestor.Errors, bases int) bool { return e.All() > mostlyGuessed*float64(bases) }

func basesIn(row []byte) int { return len(row) - bytes.Count(row, []byte{msa.Gap}) }

// Reading returns some sentences on how far to trust it.
func (a *Reconstruction) Reading() []string {
	size := "Its likeliest sequence has " + textio.Count(basesIn(a.Sequence), "base", "bases") + "."
	if a.Gene != "" {
		size = "This is only " + textio.Printable(a.Gene) + ", and columns count within that. " + size
	}
	if a.Bases == nil {
		return []string{size}
	}
	e := a.Errors(a.Sequence)
	size += fmt.Sprintf(" Expect %.1f errors in it", e.All())
	if e.Gaps >= 0.05 {
		size += fmt.Sprintf(": %.1f wrong bases, and %.1f too many or too few", e.Bases, e.Gaps)
	}
	lines := []string{size + ". That takes the tree, the alignment and the model as right."}
	if doubtful := len(a.InDoubtfulColumns()); doubtful > 0 {
		lines = append(lines, "The alignment itself is doubtful at "+textio.Count(doubtful, "base", "bases")+" of it.")
	}
	if isAGuess(e, basesIn(a.Sequence)) {
		lines = append(lines, mostlyAGuess)
	}
	if a.AlternativeRow == nil {
		return lines
	}
	if len(a.DoubtList) == 0 {
		lines = append(lines, fmt.Sprintf("No runner-up has a probability of %g, so the alternative is the same.", ancestor.Plausible))
	} else {
		lines = append(lines, fmt.Sprintf("The alternative changes every base whose runner-up has a probability of %g or more, "+
			"with its likeliest partner. It differs in %s, and has the same gaps. "+
			"A result that holds for both sequences is robust to that doubt.",
			ancestor.Plausible, textio.Count(a.differences(), "base", "bases")))
	}
	if expected, own := a.ExpectedStems(), ancestor.StemsOf(a.Helices, a.Sequence); own.Pairs > 0 {
		lines = append(lines, fmt.Sprintf("Its stems are expected to have %.1f%% G and C, and a stacking energy of %.1f kcal/mol. "+
			"Quote those, since a likeliest sequence tends to overstate stability: this one has %.1f%% and %.1f.",
			100*expected.GCShare(), expected.Energy, 100*own.GCShare(), own.Energy))
	}
	return lines
}
