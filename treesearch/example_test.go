package treesearch_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/treesearch"
)

func ExampleSearch() {
	alignments, err := msa.Read(strings.NewReader(`>a
AAGGCGCAGAAAUGCGCCAAUUCGAUCG
>b
CCGACACUUCGGAGUGUCCCAUCGAUCG
>c
AAGGCGCAGAAAUGCGCCAAUUCGAUCA
>d
CCGACACUUCGGAGUGUCCCAUCGAACG
`))
	if err != nil {
		log.Fatal(err)
	}
	structure, err := rnamodel.ParseStructure("..((((((....))))))..........")
	if err != nil {
		log.Fatal(err)
	}
	result, err := treesearch.Search(context.Background(), alignments[0], structure, treesearch.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	nodes := result.Tree.Nodes
	clade := nodes[nodes[result.Tree.Find("b")].Parent]
	fmt.Println(len(clade.Children), "tips, with d:", clade.Name == nodes[nodes[result.Tree.Find("d")].Parent].Name, "support:", clade.Note)
	// Output: 2 tips, with d: true support: 100
}
