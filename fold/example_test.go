package fold_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"rnamf/fold"
	"rnamf/msa"
)

func ExamplePredict() {
	alignments, err := msa.Read(strings.NewReader(`>a
AAGGCGCAGAAAUGCGCCAA
>b
AAGACGCAGAAAUGCGUCAA
>c
AAGGUGCUGAGAAGCACCAA
>d
AACGCACAGCAAUGUGCGAA
`))
	if err != nil {
		log.Fatal(err)
	}
	result, err := fold.Predict(context.Background(), alignments[0], fold.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Structure.WUSS(), result.IsLikely())
	// Output: ..((((((....)))))).. true
}
