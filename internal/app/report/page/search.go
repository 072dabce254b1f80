package page

import (
	"io"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/app/report/figure"
	"rnamf/internal/findings"
	"rnamf/internal/format/names"
	"rnamf/internal/prose"
)

type searchPage struct {
	pageFrame
	figure.Tree
}

// Search returns the page of an estimated tree.
func Search(record *report.Record, s *findings.Search) outdir.File {
	return file(func(w io.Writer) error {
		page := searchPage{
			newPageFrame(record, prose.Numbering{}, prose.SearchHeadlines(s), prose.SearchDetails(s)),
			figure.NewTree(s.Tree, names.Nodes(s.Tree), record.Parts != nil),
		}
		own := []string{"folding.js", "tree.js", "search.js"}
		return writePage(w, asJSON(page), record.Title, "search.html", scripts{figure.TreeScripts, own})
	})
}
