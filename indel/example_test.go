package indel_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"rnamf/indel"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func ExampleInfer() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	t, err := tree.Parse("((a:0.1,b:0.1)ab:0.1,c:0.1,d:0.1);")
	check(err)
	records, err := msa.Read(strings.NewReader(">a\nGGCA--GCC\n>b\nGACA--GUC\n>c\nGGCAGAGUC\n>d\nGGCAAAGCC\n"))
	check(err)
	structure, err := rnamodel.ParseStructure("(((...)))")
	check(err)
	data, err := rnamodel.NewData(t, records[0], structure, false)
	check(err)

	gaps, err := indel.Infer(context.Background(), data, indel.Settings{})
	check(err)
	for _, e := range gaps.Events {
		fmt.Println("branch:", t.Nodes[e.Branch].Name, "insertion:", e.IsInsertion, "sites:", e.Sites)
	}
	// Output: branch: ab insertion: false sites: [4 5]
}
