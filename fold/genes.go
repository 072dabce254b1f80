package fold

import (
	"context"
	"fmt"
	"slices"

	"rnamf/internal/format/columns"
	"rnamf/internal/format/pairing"
	"rnamf/internal/format/textio"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// eachGene calls visit with each gene that has a column that may pair, as a family of its own.
func eachGene(a *msa.Alignment, s Settings, visit func(rnamodel.Gene, *msa.Alignment, Settings) error) error {
	known := s.known()
	if err := known.Parts.Validate(known.partners(a.Columns())); err != nil {
		return err
	}
	for _, gene := range known.Parts.Genes() {
		own := known.within(gene.Sites)
		if len(own.Unpaired) == len(gene.Sites) {
			continue
		}
		s.Known = &own
		cut := &msa.Alignment{Sequences: slices.Clone(a.Sequences), StrandBreaks: columns.Ranks(a.StrandBreaks, gene.Sites)}
		for row := range cut.Sequences {
			cut.Sequences[row].Bases = columns.Of(a.Sequences[row].Bases, gene.Sites)
		}
		if err := visit(gene, cut, s); err != nil {
			return fmt.Errorf("gene %s: %w", textio.Excerpt(gene.Name), err)
		}
	}
	return nil
}

func predictGenes(ctx context.Context, a *msa.Alignment, settings Settings) (*Result, error) {
	all, partOf := &Result{Structure: pairing.Open(a.Columns())}, settings.Known.Parts.BySite(a.Columns())
	err := eachGene(a, settings, func(gene rnamodel.Gene, cut *msa.Alignment, own Settings) error {
		folded, err := Predict(ctx, cut, own)
		if err != nil {
			return err
		}
		for _, pair := range folded.Pairs {
			isChosen := folded.Structure[pair.Five] == pair.Three
			pair.Pair = rnamodel.Pair{Five: gene.Sites[pair.Five], Three: gene.Sites[pair.Three]}
			all.Pairs = append(all.Pairs, pair)
			if isChosen && partOf[pair.Five] == partOf[pair.Three] {
				all.Structure[pair.Five] = pair.Three
				all.Structure[pair.Three] = pair.Five
			}
		}
		all.Sequences = max(all.Sequences, folded.Sequences)
		all.Kept += folded.Kept
		all.Columns += folded.Columns
		all.Genes = append(all.Genes, GeneResult{gene.Name, folded})
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(all.Pairs, bySites)
	return all, nil
}
