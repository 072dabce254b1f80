package fit_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"rnamf/fit"
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// The tree needs no lengths. To infer under the fit, put the data on the tree that it returns.
func ExampleRNA() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	t, err := tree.Parse("((a,b),c,d);")
	check(err)
	records, err := msa.Read(strings.NewReader(">a\nGGCAAAGCC\n>b\nGACAAAGUC\n>c\nGGCAGAGUC\n>d\nGGCUAAGCC\n"))
	check(err)
	structure, err := rnamodel.ParseStructure("(((...)))")
	check(err)
	data, err := rnamodel.NewData(t, records[0], structure, false)
	check(err)

	fitted, err := fit.RNA(context.Background(), data, rnamodel.DefaultParams(), fit.Settings{Model: fit.General})
	check(err)
	data.Tree = fitted.Tree
	posterior, err := rna.Infer(context.Background(), data, fitted.Params, rna.Settings{})
	check(err)
	fmt.Printf("the root is %s; stacking matters: %v\n", posterior.Sequence(0), fitted.StackingMatters())
	// Output: the root is GGCAAAGCC; stacking matters: false
}
