package trees_test

import (
	"fmt"
	"log"

	"rnamf/tree"
	"rnamf/trees"
)

func Example() {
	text, err := trees.Files.ReadFile("vault.nwk")
	if err != nil {
		log.Fatal(err)
	}
	t, err := tree.Parse(string(text))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(t.Tips()), "tips")
	// Output: 75 tips
}
