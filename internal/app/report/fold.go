package report

import (
	"fmt"
	"strings"

	"rnamf/internal/app/outdir"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
)

// Fold is a run of that command.
type Fold struct {
	Record
	*Prediction
	Data         *rnamodel.Data
	HasStructure bool // of its own, in Data
}

// fate is what became of a pair of the given structure, or of the predicted one.
type fate string

const (
	kept    fate = "kept"
	dropped fate = "dropped"
	added   fate = "added"
)

type comparedPair struct {
	rnamodel.Pair
	fate fate
}

// compared returns the pairs of both structures in order, or none if no structure was given.
func (f *Fold) compared() (pairs []comparedPair) {
	if !f.HasStructure {
		return nil
	}
	for five, predicted := range f.Structure {
		note := func(three int, what fate) {
			if three > five {
				pairs = append(pairs, comparedPair{rnamodel.Pair{Five: five, Three: three}, what})
			}
		}
		if given := f.Data.Structure[five]; given == predicted {
			note(given, kept)
		} else {
			note(given, dropped)
			note(predicted, added)
		}
	}
	return pairs
}

func (f *Fold) namesOf(what fate) (names []string) {
	for _, p := range f.compared() {
		if p.fate == what {
			names = append(names, f.pairName(p.Five, p.Three))
		}
	}
	return names
}

func (f *Fold) headlines() (found []headline) {
	if chosen := f.Chosen(); len(chosen) > 0 {
		changed := 0
		for _, p := range chosen {
			changed += min(1, p.Compensatory)
		}
		found = append(found, headline{Text: "The predicted structure has " + f.size() + ".", Figure: "structure"}, headline{
			Text:   fmt.Sprintf("In %d of its pairs, near relatives differ in both bases and still pair.", changed),
			Figure: "pairs",
		})
	} else {
		found = append(found, headline{Text: "No pair is likely enough to be predicted.", Figure: "arcs"})
	}
	if !f.HasStructure {
		return found
	}
	some := func(names []string) string {
		if len(names) == 0 {
			return "none"
		}
		return fmt.Sprintf("%d (%s)", len(names), firstFew(names))
	}
	return append(found, headline{
		Text: fmt.Sprintf("Of the given structure's %s it keeps %d and drops %s. It adds %s.",
			textio.Count(len(f.Data.Structure.Pairs()), "pair", "pairs"),
			len(f.namesOf(kept)), some(f.namesOf(dropped)), some(f.namesOf(added))),
		Figure: "arcs",
	})
}

func (f *Fold) details() []string {
	return []string{
		fmt.Sprintf("The data are %s of %s. The fold uses %d of the sequences, and the %d columns that enough of them fill.",
			textio.Count(len(f.Alignment.Sequences), "sequence", "sequences"),
			textio.Count(len(f.Structure), "column", "columns"), f.Sequences, f.Columns),
		"This is a prediction, and no test: `rnamf support` says for which pairs evolution gives evidence.",
	}
}

// Text returns the findings for the terminal.
func (f *Fold) Text() string {
	return strings.Join(append(textsOf(f.headlines()), f.details()...), "\n") + "\n"
}

type foldSummary struct {
	Converged bool   `json:"converged"` // always, since nothing is iterated
	Sequences int    `json:"sequences"`
	Columns   int    `json:"columns"`
	Structure string `json:"structure"`
	*predictionSummary
	Given *givenSummary `json:"given_structure,omitempty"`
	Record
}

type givenSummary struct {
	Kept    int `json:"kept"`
	Dropped int `json:"dropped"`
	Added   int `json:"added"`
}

// Files returns every file of the run.
func (f *Fold) Files() outdir.Results {
	f.Warnings = append(f.Warnings, f.doubts()...)
	files := append(f.files(f.Numbering), outdir.File{Name: PageName, Write: f.writePage})
	var given *givenSummary
	if f.HasStructure {
		files = append(files, f.comparisonFile())
		given = &givenSummary{len(f.namesOf(kept)), len(f.namesOf(dropped)), len(f.namesOf(added))}
	}
	if f.row != nil {
		files = append(files, textFile("sequence.dbn", f.ownStructure))
	}
	return withSummary(files, &f.Record, func() foldSummary {
		return foldSummary{
			Converged: true, Sequences: len(f.Alignment.Sequences), Columns: len(f.Structure), Structure: f.Structure.WUSS(),
			predictionSummary: f.summary(), Given: given, Record: f.Record,
		}
	})
}

func (f *Fold) comparisonFile() outdir.File {
	return tableFile("fold_comparison.tsv", f.header("site5 site3 fate probability"), func(t *table) {
		for _, p := range f.compared() {
			t.whole(p.Five+1).whole(p.Three+1).cell(string(p.fate)).digits(f.probabilityOf(p.Five, p.Three), 4)
			f.end(t, p.Five, p.Three)
		}
	})
}

// ownStructure is the numbering sequence without its gaps, with the pairs that it can form.
func (f *Fold) ownStructure() string {
	return fmt.Sprintf(">%s\n%s\n%s\n", oneLine(f.Name), ungapped(f.row), ownPairs(f.Structure, f.row))
}
