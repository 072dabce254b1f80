package treesearch_test

import (
	"testing"

	"rnamf/internal/fixture"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/treesearch"
)

func BenchmarkSearch(b *testing.B) {
	for _, name := range []string{"srp37", "trna100", "ssu93"} {
		b.Run(name, func(b *testing.B) {
			a := fixture.Read(b, fixture.DataPath(b, "bench", name+".fasta"), msa.Read)[0]
			structure := fixture.Read(b, fixture.DataPath(b, "bench", name+".dbn"), rnamodel.ReadStructure)
			for b.Loop() {
				fixture.Must(treesearch.Search(b.Context(), a, structure, treesearch.Settings{Threads: 1, Replicates: 50}))(b)
			}
		})
	}
}
