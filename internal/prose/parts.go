package prose

import (
	"fmt"
	"strconv"
	"strings"

	"rnamf/internal/findings"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
)

// PartsTable returns that of the parts, header first.
func PartsTable(parts findings.Parts) [][]string {
	rows := [][]string{{"part", "sequences", "columns", "pairs", "rate", "s"}}
	for _, p := range parts {
		s := ""
		if p.S != nil {
			s = fmt.Sprintf("%.2f", *p.S)
		}
		rows = append(rows, []string{
			textio.Printable(p.Name), strconv.Itoa(p.Sequences), strconv.Itoa(p.Columns), strconv.Itoa(p.Pairs),
			fmt.Sprintf("%.3g", p.Rate), s,
		})
	}
	return rows
}

// inPart says where a pair lies in its part, as in " (16S, 12–40)". It is empty if there is only one gene.
func (r *Family) inPart(pair rnamodel.Pair) string {
	if len(r.Data.Parts.Genes()) < 2 {
		return ""
	}
	part := r.Data.Parts[r.Data.Parts.BySite(len(r.Data.Structure))[pair.Five]]
	own := rnamodel.CutPairs([]rnamodel.Pair{pair}, part.Sites)[0]
	return fmt.Sprintf(" (%s, %d–%d)", textio.Printable(part.Name), own.Five+1, own.Three+1)
}

// stackingOfParts gives the verdict of each model that was tested.
func (r *Family) stackingOfParts() string {
	var matters, unclear []string
	for _, g := range r.Fit.Groups {
		name := textio.Printable(g.Parts[0])
		if len(g.Parts) > 1 {
			name += " with " + textio.Count(len(g.Parts)-1, "other part", "other parts")
		}
		name += fmt.Sprintf(" (s = %.2f)", g.SEstimate)
		if g.StackingMatters() {
			matters = append(matters, name)
		} else if g.SInterval != nil {
			unclear = append(unclear, name)
		}
	}
	var sentences []string
	if matters != nil {
		sentences = append(sentences, "Stacking matters in "+textio.FirstFew(matters)+".")
	}
	if unclear != nil {
		sentences = append(sentences, "Stacking has no clear effect in "+textio.FirstFew(unclear)+".")
	}
	if r.Prediction != nil {
		sentences = append(sentences, "That verdict is circular where the structure was predicted.")
	}
	return strings.Join(sentences, " ")
}
