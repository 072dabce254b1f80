package pipeline_test

import (
	"context"
	"fmt"
	"log"

	"rnamf/pipeline"
)

// The bundled example has a structure and a tree, so those two steps are left out.
func ExamplePrepare() {
	job, err := pipeline.Prepare(pipeline.Input{Example: "stem18"}, pipeline.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%q\n", job.Steps())
	// Output: ["fitting" "inferring"]
}

func ExampleRun() {
	result, err := pipeline.Run(context.Background(), pipeline.Input{Example: "stem18"}, pipeline.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	ancestor, err := result.Ancestor("coli,Pseudomonas")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Structure.WUSS())
	fmt.Println(ancestor.Likeliest)
	fmt.Println(ancestor.Alternative)
	// Output:
	// ((((((((()))))))))
	// GCCGUUGGGCUUAGUGGC
	// GCCGUUGGGCUUGGUGGC
}
