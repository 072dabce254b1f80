package align_test

import (
	"context"
	"fmt"
	"strings"

	"rnamf/align"
	"rnamf/msa"
)

func ExampleSequences() {
	const fasta = ">a\nGGCACGCUUCGGCGUGCCAUA\n>b\nGGCAUGCUUACCGGCAUGCCAUA\n>c\nGGCACGCUUCGGCGUGCC\n"
	records, err := msa.ReadSequences(strings.NewReader(fasta))
	if err != nil {
		panic(err)
	}
	result, err := align.Sequences(context.Background(), records[0].Sequences, align.Settings{})
	if err != nil {
		panic(err)
	}
	for _, s := range result.Alignment.Sequences {
		fmt.Printf("%s %s…%s\n", s.Name, s.Bases[:7], s.Bases[len(s.Bases)-10:])
	}
	// Output:
	// a GGCACGC…GCGUGCCAUA
	// b GGCAUGC…GCAUGCCAUA
	// c GGCACGC…GCGUGCC---
}
