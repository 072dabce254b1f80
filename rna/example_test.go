package rna_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func ExampleInfer() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	t, err := tree.Parse("((a:0.1,b:0.2)ab:0.1,c:0.3,d:0.2);")
	check(err)
	alignments, err := msa.Read(strings.NewReader(">a\nGGCAAAGCC\n>b\nGACAAAGUC\n>c\nGGCAGAGUC\n>d\nGGCAAAGCC"))
	check(err)
	structure, err := rnamodel.ParseStructure("(((...)))")
	check(err)
	data, err := rnamodel.NewData(t, alignments[0], structure, false)
	check(err)

	result, err := rna.Infer(context.Background(), data, rnamodel.DefaultParams(), rna.Settings{})
	check(err)
	fmt.Printf("%s\n", result.Sequence(t.Find("ab")))
	for _, change := range result.PairChanges(t.Find("b"), 1) {
		if change.Expected > 0.5 {
			fmt.Println(change.From, "to", change.To)
		}
	}
	// Output:
	// GGCAAAGCC
	// GU to AU
}
