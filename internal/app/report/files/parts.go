package files

import (
	"context"
	"io"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/app/report/page"
	"rnamf/internal/format/columns"
	"rnamf/internal/prose"
	"rnamf/rnamodel"
)

// partsFiles returns none if the alignment is not divided.
func (r writer) partsFiles() []outdir.File {
	if r.Parts == nil {
		return nil
	}
	const header = "part gene model ranges columns pairs sequences rate log_likelihood s s_low s_high stacking_matters"
	return []outdir.File{tableFile(report.PartsName, header, func(t *table) {
		for _, p := range r.Parts {
			t.cell(r.Quote(p.Name)).cell(r.Quote(p.Gene)).cell(r.Quote(p.Model)).cell(p.Ranges)
			t.whole(p.Columns).whole(p.Pairs).whole(p.Sequences).number(p.Rate).optional(p.LogLikelihood, 10).optional(p.S, 4)
			if p.SInterval == nil {
				t.cell("\t\t").end()
			} else {
				t.digits(p.SInterval[0], 4).digits(p.SInterval[1], 4).truth(*p.StackingMatters).end()
			}
		}
	})}
}

// genePages returns none unless there are several genes. Each is tallied only when it is written.
func (r *family) genePages() (pages []outdir.File) {
	genes := r.Data.Parts.Genes()
	if len(genes) < 2 {
		return nil
	}
	r.Pages = []report.Link{{Name: "All genes", File: report.PageName}}
	for k, gene := range genes {
		link := report.Link{Name: gene.Name, File: report.GenePageName(k, gene.Name)}
		r.Pages = append(r.Pages, link)
		pages = append(pages, outdir.File{Name: link.File, Write: func(w io.Writer) error { return r.writeGenePage(w, gene) }})
	}
	return pages
}

func (r *family) writeGenePage(w io.Writer, gene rnamodel.Gene) error {
	found, err := r.Of(context.Background(), gene) // the writer is what an interrupt stops
	if err != nil {
		return err
	}
	words := &prose.Family{Family: found, Gene: gene.Name}
	if n := r.Numbering; n.Row != nil {
		words.Numbering = prose.NumberBy(n.Name, columns.Of(n.Row, gene.Sites))
	}
	record := *r.Record
	record.Title = gene.Name
	return page.Family(&record, words).Write(w)
}
