package page

import (
	"io"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/findings"
	"rnamf/internal/prose"
)

type searchPage struct {
	pageFrame
	Nodes    []pageBranch `json:"nodes"`
	Supports *pageLimits  `json:"supports"`
}

// Search returns the page of an estimated tree.
func Search(record *report.Record, s *findings.Search) outdir.File {
	return file(func(w io.Writer) error {
		headlines := []prose.Headline{{Text: prose.DescribeSupports(findings.CountSplits(s.Result)), Figure: "tree"}}
		if s.Cost != nil {
			headlines = append(headlines, prose.Headline{Text: prose.DescribeCost(s.Result), Figure: "tree"})
		}
		page := searchPage{pageFrame: newPageFrame(record, prose.Numbering{}, headlines, prose.SearchDetails(s))}
		page.Supports = ownSupports(record, s.Tree)
		for i := range s.Tree.Nodes {
			page.Nodes = append(page.Nodes, newPageBranch(&s.Tree.Nodes[i]))
		}
		return writePage(w, asJSON(page), record.Title, "search.html", "nodes.js", "tree.js", "search.js")
	})
}
