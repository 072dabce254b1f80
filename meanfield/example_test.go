package meanfield_test

import (
	"context"
	"fmt"
	"log"

	"rnamf/branching"
	"rnamf/meanfield"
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
	result, err := meanfield.Solve(context.Background(), problem, meanfield.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log-likelihood %.2f (%s)\n", result.LogLikelihood, result.Kind)
	fmt.Printf("halfway, the middle spin has flipped with probability %.1f\n", result.Marginal(nil, 1, 1, 0.5)[1])
	// Output:
	// log-likelihood -4.78 (lower_bound)
	// halfway, the middle spin has flipped with probability 0.3
}
