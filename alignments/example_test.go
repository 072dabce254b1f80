package alignments_test

import (
	"fmt"
	"log"

	"rnamf/alignments"
	"rnamf/msa"
)

func Example() {
	file, err := alignments.Files.Open("vault.fasta")
	if err != nil {
		log.Fatal(err)
	}
	records, err := msa.Read(file)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(records[0].Sequences), "sequences of", records[0].Columns(), "columns")
	// Output: 75 sequences of 164 columns
}
