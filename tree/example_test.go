package tree_test

import (
	"fmt"
	"log"

	"rnamf/tree"
)

func ExampleTree_RootAtMidpoint() {
	t, err := tree.Parse("(a:1,b:2,c:6);")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(t.RootAtMidpoint().Newick())
	// Output: (c:4,(a:1,b:2)n1:2)root;
}

func ExampleTree_Add() {
	t := &tree.Tree{}
	root := t.Add(-1, tree.Node{Name: "root"})
	t.Add(root, tree.Node{Name: "a", Length: 0.1})
	t.Add(root, tree.Node{Name: "b", Length: 0.2})
	fmt.Println(t.Newick())
	// Output: (a:0.1,b:0.2)root;
}
