package msa_test

import (
	"fmt"
	"log"
	"strings"

	"rnamf/msa"
)

// The format is told by content, and the letters come out as upper-case RNA.
func ExampleRead() {
	records, err := msa.Read(strings.NewReader("# STOCKHOLM 1.0\na ggc.aagcc\nb GACAAAGTC\n#=GC SS_cons <<<...>>>\n//"))
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range records[0].Sequences {
		fmt.Printf("%s %s\n", s.Bases, s.Name)
	}
	fmt.Println(records[0].Structure)
	// Output:
	// GGC-AAGCC a
	// GACAAAGUC b
	// <<<...>>>
}
