package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rnamf/internal/app/outdir"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
	"rnamf/support"
)

// Support is a run of that command.
type Support struct {
	Record
	*support.Result
	Data       *rnamodel.Data
	Prediction *Prediction // what the evidence is drawn on, if no structure was given
}

// verdictCounts counts pairs or helices.
type verdictCounts struct {
	Supported int `json:"supported"`
	Undecided int `json:"undecided"`
	Against   int `json:"against"`

	hardlyChanging int // among the undecided
}

func (c *verdictCounts) add(v support.Verdict, hardlyChanges bool) {
	switch v {
	case support.Supported:
		c.Supported++
	case support.Against:
		c.Against++
	default:
		c.Undecided++
		if hardlyChanges {
			c.hardlyChanging++
		}
	}
}

func (c verdictCounts) all() int { return c.Supported + c.Undecided + c.Against }

func (c verdictCounts) sentence(one, many string) string {
	return fmt.Sprintf("The structure has %s: %d supported, %d with too little change to tell, "+
		"%d changing without a clear sign, and %d changing freely against the pairing.",
		textio.Count(c.all(), one, many), c.Supported, c.hardlyChanging, c.Undecided-c.hardlyChanging, c.Against)
}

type supportSummary struct {
	Converged    bool               `json:"converged"`
	Tips         int                `json:"tips"`
	Columns      int                `json:"columns"`
	Tested       int                `json:"pairs_tested"`
	Pairs        verdictCounts      `json:"annotated_pairs"`
	Helices      verdictCounts      `json:"annotated_helices"`
	OtherSupport int                `json:"other_supported_pairs"`
	Predicted    *predictionSummary `json:"predicted_structure,omitempty"`
	Record
}

func (s *Support) summary() supportSummary {
	sum := supportSummary{
		Converged: s.Converged, Tips: len(s.Data.Tree.Tips()), Columns: len(s.Data.Structure), Tested: s.Tested,
		OtherSupport: len(s.unannotated()), Predicted: s.Prediction.summary(), Record: s.Record,
	}
	for _, p := range s.Pairs {
		if p.Annotated {
			sum.Pairs.add(p.Verdict, p.HardlyChanges())
		}
	}
	for _, h := range s.Helices {
		sum.Helices.add(h.Verdict, h.HardlyChanges)
	}
	return sum
}

// unannotated returns the supported pairs that the structure lacks, the surest first.
func (s *Support) unannotated() []support.Pair {
	pairs := slices.DeleteFunc(slices.Clone(s.Pairs), func(p support.Pair) bool { return p.Annotated || p.Verdict != support.Supported })
	slices.SortStableFunc(pairs, func(a, b support.Pair) int { return cmp.Compare(a.E, b.E) })
	return pairs
}

func (s *Support) headlines() (found []headline) {
	sum := s.summary()
	var others, refuted []string
	for _, p := range s.unannotated() {
		others = append(others, s.pairName(p.Five, p.Three))
	}
	for _, h := range s.Helices {
		if h.Verdict == support.Against {
			refuted = append(refuted, helixLabel(h.Helix))
		}
	}
	hasStructure, lacking := sum.Pairs.all() > 0, ""
	if hasStructure {
		lacking = " that the structure lacks"
		found = append(found, headline{Text: sum.Pairs.sentence("pair", "pairs"), Figure: "structure"},
			headline{Text: sum.Helices.sentence("helix", "helices"), Figure: "helices"})
	}
	if len(refuted) > 0 {
		found = append(found, headline{Text: "The data speak against " + firstFew(refuted) + ".", Figure: "helices"})
	}
	text := "The data support no pair" + lacking + "."
	if len(others) > 0 {
		text = fmt.Sprintf("The data support %s%s: %s.", textio.Count(len(others), "pair", "pairs"), lacking, firstFew(others))
	}
	found = append(found, headline{Text: text, Figure: "pairs"})
	if s.Prediction != nil {
		drawn := slices.DeleteFunc(s.unannotated(), func(p support.Pair) bool { return !s.isPredicted(p.Pair) })
		text = fmt.Sprintf("The evidence is drawn on a predicted structure of %s, %d of them supported. "+
			"Its helices get no verdict, since they were chosen from these data.",
			textio.Count(len(s.Prediction.Structure.Pairs()), "pair", "pairs"), len(drawn))
		found = append(found, headline{Text: text, Figure: "structure"})
	}
	return found
}

func (s *Support) isPredicted(p rnamodel.Pair) bool {
	return s.Prediction != nil && s.Prediction.Structure[p.Five] == p.Three
}

func (s *Support) details() []string {
	return []string{
		fmt.Sprintf("The data are %s of %s. In %s both columns vary, and supported means an E-value below %g among those.",
			textio.Count(len(s.Data.Tree.Tips()), "sequence", "sequences"), textio.Count(len(s.Data.Structure), "column", "columns"),
			textio.Count(s.Tested, "pair", "pairs"), support.Significant),
		"If the alignment or the structure was built from these sequences, the evidence is partly circular.",
	}
}

// Text returns the findings for the terminal.
func (s *Support) Text() string {
	return strings.Join(append(textsOf(s.headlines()), s.details()...), "\n") + "\n"
}

// Files returns every file of the run.
func (s *Support) Files() outdir.Results {
	if !s.Converged {
		s.Warnings = append(s.Warnings, "The fit of the branch lengths did not converge, so the E-values are less sure.")
	}
	if s.Prediction != nil {
		s.Warnings = append(s.Warnings, s.Prediction.doubts()...)
	}
	files := []outdir.File{s.pairsFile(), s.helicesFile(), newickFile(s.Tree), {Name: PageName, Write: s.writePage}}
	return withSummary(append(files, s.Prediction.files(s.Numbering)...), &s.Record, s.summary)
}

func (s *Support) pairsFile() outdir.File {
	const header = "site5 site3 e_value annotated verdict p_value log_likelihood_ratio changes5 changes3 canonical"
	return tableFile("support.tsv", s.header(header), func(t *table) {
		for _, p := range s.Pairs {
			t.whole(p.Five+1).whole(p.Three+1).digits(p.E, 3).truth(p.Annotated).cell(string(p.Verdict)).digits(p.P, 3)
			t.digits(p.LogRatio, 4).whole(p.Changes[0]).whole(p.Changes[1]).digits(p.Canonical, 3)
			s.end(t, p.Five, p.Three)
		}
	})
}

func (s *Support) helicesFile() outdir.File {
	const header = "helix site5 site3 pairs supported_pairs e_value verdict log_likelihood_ratio"
	return tableFile("support_helices.tsv", s.header(header), func(t *table) {
		for _, h := range s.Helices {
			outer := h.Helix[0]
			t.cell(h.String()).whole(outer.Five + 1).whole(outer.Three + 1).whole(len(h.Helix)).whole(h.Supported)
			t.digits(h.E, 3).cell(string(h.Verdict)).digits(h.LogRatio, 4)
			s.end(t, outer.Five, outer.Three)
		}
	})
}
