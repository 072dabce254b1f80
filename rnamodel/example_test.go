package rnamodel_test

import (
	"fmt"
	"log"

	"rnamf/rnamodel"
)

func ExampleParseStructure() {
	s, err := rnamodel.ParseStructure("(((..[[..)))..]]")
	if err != nil {
		log.Fatal(err)
	}
	for _, h := range s.Helices() {
		fmt.Println(h)
	}
	// Output:
	// helix 1-3/10-12
	// helix 6-7/15-16
}
