package branching_test

import (
	"context"
	"fmt"
	"log"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/meanfield"
	"rnamf/tree"
)

// A gene switches on faster while its regulator is on. The gene is seen at three tips, once with noise.
func Example() {
	states := []string{"off", "on"}
	network := &branching.Network{Components: []branching.Component{
		{Name: "regulator", States: states, Rates: []branching.RateMatrix{{{0, 1}, {1, 0}}}},
		{Name: "gene", States: states, Parents: []int{0}, Rates: []branching.RateMatrix{
			{{0, 0.5}, {2, 0}}, // regulator off
			{{0, 2}, {0.5, 0}}, // regulator on
		}},
	}}
	t, err := tree.Parse("((a:0.3,b:0.4)ab:0.5,c:0.8);")
	if err != nil {
		log.Fatal(err)
	}
	const regulator, gene, on = 0, 1, 1
	problem := branching.Problem{Network: network, Tree: t, Evidence: branching.Evidence{Observations: []branching.Observation{
		branching.AtNode(t, t.Find("a"), gene, branching.Certain(2, on)),
		branching.AtNode(t, t.Find("b"), gene, branching.Certain(2, on)),
		branching.AtNode(t, t.Find("c"), gene, []float64{0.9, 0.1}),
	}}}

	approximate, err := meanfield.Solve(context.Background(), problem, meanfield.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	truth, err := exact.Solve(context.Background(), problem)
	if err != nil {
		log.Fatal(err)
	}
	for _, posterior := range []*branching.Posterior{&approximate.Posterior, truth} {
		statistics := branching.NewStatistics(2)
		posterior.AddStatistics(statistics, gene, t.Find("ab"))
		fmt.Printf("%s %.2f; halfway to ab the regulator is on with probability %.2f; the gene switches on %.2f times\n",
			posterior.Kind, posterior.LogLikelihood, posterior.Marginal(nil, regulator, t.Find("ab"), 0.5)[on], statistics.Counts[on])
	}
	// Output:
	// lower_bound -2.13; halfway to ab the regulator is on with probability 0.70; the gene switches on 0.46 times
	// exact -1.89; halfway to ab the regulator is on with probability 0.68; the gene switches on 0.46 times
}

// One component is watched throughout, and its neighbours are inferred.
func ExampleTrajectory() {
	problem := branching.Problem{Network: branching.IsingChain(3, 1, 4), Tree: tree.Interval(1)}
	problem.Evidence.Trajectories = []branching.Trajectory{
		{Component: 1, Branch: 1, Start: 0, End: 1, State: 0, Jumps: []branching.Jump{{Time: 0.5, State: 1}}},
	}
	posterior, err := exact.Solve(context.Background(), problem)
	if err != nil {
		log.Fatal(err)
	}
	for _, position := range []float64{0.25, 0.75} {
		fmt.Printf("%.2f\n", posterior.Marginal(nil, 0, 1, position))
	}
	// Output:
	// [0.67 0.33]
	// [0.17 0.83]
}
