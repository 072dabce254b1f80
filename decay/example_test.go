package decay_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"rnamf/decay"
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// One lineage has lost the pairing of a helix.
func ExampleFind() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	t, err := tree.Parse("(a:0.02,b:0.02,c:0.02,d:0.05);")
	check(err)
	records, err := msa.Read(strings.NewReader(">a\nGGCGCGAAACGCGCC\n>b\nGGCGCGAAACGCGCC\n>c\nGGCGCGAAACGCGCC\n>d\nGGCGCGAAAAAAAAA\n"))
	check(err)
	structure, err := rnamodel.ParseStructure("((((((...))))))")
	check(err)
	data, err := rnamodel.NewData(t, records[0], structure, false)
	check(err)

	posterior, err := rna.Infer(context.Background(), data, rnamodel.DefaultParams(), rna.Settings{})
	check(err)
	for _, flag := range decay.Find(posterior).Flags {
		fmt.Println(posterior.Helices[flag.Helix].Helix, "breaks on the branch to", t.Nodes[flag.Branch].Name)
	}
	// Output: helix 1-6/10-15 breaks on the branch to d
}
