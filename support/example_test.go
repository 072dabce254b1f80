package support_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/support"
	"rnamf/tree"
)

// The outer pair changes as one in every cherry. The inner one never changes, so nothing can be said of it.
func ExampleTest() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	t, err := tree.Parse("(((a,b),(c,d)),((e,f),(g,h)));")
	check(err)
	records, err := msa.Read(strings.NewReader(">a\nGGAAAACC\n>b\nAGAAAACU\n>c\nCGAACACG\n>d\nUGAACACA\n>e\nGGAUAACC\n>f\nUGAUAACA\n>g\nAGUUAACU\n>h\nCGUUAACG\n"))
	check(err)
	structure, err := rnamodel.ParseStructure("((....))")
	check(err)
	data, err := rnamodel.NewData(t, records[0], structure, false)
	check(err)

	result, err := support.Test(context.Background(), data, support.Settings{})
	check(err)
	for _, pair := range result.Pairs {
		if pair.Annotated {
			fmt.Println(pair.Five+1, pair.Three+1, pair.Verdict)
		}
	}
	// Output:
	// 1 8 supported
	// 2 7 undecided
}
