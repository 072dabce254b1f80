package prose

import (
	"fmt"
	"slices"

	"rnamf/internal/findings"
	"rnamf/internal/format/textio"
	"rnamf/support"
)

// Support words the evidence on pairs.
type Support struct {
	*findings.Support
	Numbering Numbering
}

func verdictsOn(c findings.VerdictCounts, one, many string) string {
	return fmt.Sprintf("The structure has %s: %d supported, %d with too little change to tell, "+
		"%d changing without a clear sign, and %d changing freely against the pairing.",
		textio.Count(c.All(), one, many), c.Supported, c.HardlyChanging, c.Undecided-c.HardlyChanging, c.Against)
}

// Headlines returns the few findings that matter most.
func (s *Support) Headlines() (found []Headline) {
	ofPairs, ofHelices := s.Verdicts()
	var others, refuted []string
	for _, p := range s.Unannotated() {
		others = append(others, s.Numbering.pairName(p.Five, p.Three))
	}
	for k, label := range HelixLabels(s.HelixPairs()) {
		if s.Helices[k].Verdict == support.Against {
			refuted = append(refuted, label)
		}
	}
	hasStructure, lacking := ofPairs.All() > 0, ""
	if hasStructure {
		lacking = " that the structure lacks"
		found = append(found, Headline{Text: verdictsOn(ofPairs, "pair", "pairs"), Figure: "structure"},
			Headline{Text: verdictsOn(ofHelices, "helix", "helices"), Figure: "helices"})
	}
	if len(refuted) > 0 {
		found = append(found, Headline{Text: "The data speak against " + textio.FirstFew(refuted) + ".", Figure: "helices"})
	}
	text := "The data support no pair" + lacking + "."
	if len(others) > 0 {
		text = fmt.Sprintf("The data support %s%s: %s.", textio.Count(len(others), "pair", "pairs"), lacking, textio.FirstFew(others))
	}
	found = append(found, Headline{Text: text, Figure: "pairs"})
	if s.Prediction != nil {
		drawn := slices.DeleteFunc(s.Unannotated(), func(p support.Pair) bool { return !s.IsPredicted(p.Pair) })
		text = fmt.Sprintf("The evidence is drawn on a predicted structure of %s, %d of them supported. "+
			"Its helices get no verdict, since they were chosen from these data.",
			textio.Count(len(s.Prediction.Structure.Pairs()), "pair", "pairs"), len(drawn))
		found = append(found, Headline{Text: text, Figure: "structure"})
	}
	return found
}

// SupportMayBeCircular goes with every test of pairs.
const SupportMayBeCircular = "If the alignment or the structure was built from these sequences, the evidence is partly circular."

// Details says what was tested.
func (s *Support) Details() []string {
	return []string{
		fmt.Sprintf("The data are %s of %s. In %s both columns vary, and supported means an E-value below %g among those.",
			textio.Count(len(s.Alignment.Sequences), "sequence", "sequences"), textio.Count(s.Alignment.Columns(), "column", "columns"),
			textio.Count(s.Tested, "pair", "pairs"), support.Significant),
		SupportMayBeCircular,
	}
}
