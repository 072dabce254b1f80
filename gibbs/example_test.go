package gibbs_test

import (
	"context"
	"fmt"
	"log"

	"rnamf/branching"
	"rnamf/gibbs"
	"rnamf/tree"
)

// Three coupled spins are seen at both ends of a branch, and the middle one has flipped.
func ExampleSolve() {
	t := tree.Interval(1)
	problem := branching.Problem{Network: branching.IsingChain(3, 0.3, 2), Tree: t}
	for spin, end := range []int{0, 1, 0} {
		problem.Evidence.Observations = append(problem.Evidence.Observations,
			branching.AtNode(t, 0, spin, branching.Certain(2, 0)), branching.AtNode(t, 1, spin, branching.Certain(2, end)))
	}
	result, err := gibbs.Solve(context.Background(), problem, gibbs.Settings{Samples: 20_000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("halfway, the middle spin has flipped with probability %.1f\n", result.Marginal(nil, 1, 1, 0.5)[1])
	// Output:
	// halfway, the middle spin has flipped with probability 0.3
}
