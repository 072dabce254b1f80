package page

import (
	"cmp"
	"io"
	"slices"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/findings"
	"rnamf/internal/model/census"
	"rnamf/internal/prose"
	"rnamf/internal/rfam"
	"rnamf/rnamodel"
)

type alignmentPage struct {
	pageFrame
	Structure  string         `json:"structure"`
	Helices    []report.Helix `json:"helices"`
	Confidence []float64      `json:"confidence"` // by column
	Usual      []bool         `json:"usual"`      // by column: most of the sequences that were read there have a base
	Doubtful   float64        `json:"doubtful"`
	Sequences  int            `json:"sequences"`
	Rows       []pageRow      `json:"rows"`
}

type pageRow struct {
	Name       string  `json:"name"`
	Bases      string  `json:"bases"`
	Symbols    string  `json:"pp,omitempty"` // none for a row that was aligned already
	ShareRight float64 `json:"right"`
	Remark     string  `json:"remark,omitempty"`
}

// Alignment returns the page of an alignment that was asked for.
func Alignment(record *report.Record) outdir.File {
	return file(func(w io.Writer) error { return writeAlignment(w, record, record.Aligned) })
}

func writeAlignment(w io.Writer, record *report.Record, a *findings.Alignment) error {
	page := alignmentPage{
		pageFrame: newPageFrame(record, prose.Numbering{}, prose.AlignmentHeadlines(a), prose.AlignmentDetails()),
		Structure: a.Structure.WUSS(),
		Doubtful:  findings.DoubtfulColumn, Sequences: len(a.Alignment.Sequences),
	}
	rows := census.RowsOf(a.Alignment)
	page.Helices = report.NewHelices((&rnamodel.Data{Structure: a.Structure, Rows: rows}).Helices(rfam.JoinInserts))
	for column, c := range census.Of(rows).Columns {
		page.Confidence = append(page.Confidence, a.Alignment.Confidence[column])
		page.Usual = append(page.Usual, !c.IsEmpty && c.Filled > 1 && c.IsUsual())
	}
	for _, row := range rowsToShow(a) {
		shown := pageRow{Name: a.Alignment.Sequences[row].Name, Bases: string(rows[row]), ShareRight: rounded(a.RowShareRight[row])}
		switch {
		case row < a.Kept:
			shown.Remark = "given"
		case slices.Contains(a.Unrelated, row):
			shown.Remark = "no sign of homology"
		case slices.Contains(a.Turned, row):
			shown.Remark = "reverse complement"
		}
		if row >= a.Kept {
			shown.Symbols = string(a.Symbols(row))
		}
		page.Rows = append(page.Rows, shown)
	}
	return writePage(w, asJSON(page), record.Title, "alignment.html", scripts{own: []string{"table.js", "alignment.js"}})
}

// rowsToShow keeps the page small. Of a large family it takes the least sure rows, and others at even steps.
func rowsToShow(a *findings.Alignment) (rows []int) {
	const mostCells, mostRows, fewestRows = 2_000_000, 2000, 100
	all := len(a.Alignment.Sequences)
	room := min(all, mostRows, max(fewestRows, mostCells/a.Alignment.Columns()))
	sureness := slices.Clone(a.RowShareRight)
	for _, row := range a.Unrelated { // their confidence takes them for homologues
		sureness[row] = 0
	}
	for row := range all {
		rows = append(rows, row)
	}
	slices.SortStableFunc(rows, func(x, y int) int { return cmp.Compare(sureness[x], sureness[y]) })
	shown, others := slices.Clone(rows[:room/2]), slices.Sorted(slices.Values(rows[room/2:]))
	steps := room - len(shown)
	for k := range steps {
		shown = append(shown, others[k*len(others)/steps])
	}
	slices.Sort(shown)
	return shown
}
