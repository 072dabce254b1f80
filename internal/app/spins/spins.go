// Package spins turns patterns such as "++-?" into evidence on an Ising chain.
package spins

import (
	"fmt"
	"strings"

	"rnamf/branching"
	"rnamf/tree"
)

// Problem conditions a chain on its start, by setting its initial law, and observes its ends: none, one pattern
// for all tips, or one for each. A pattern shorter than the chain repeats, and an empty one shows nothing.
func Problem(chain *branching.Network, t *tree.Tree, start string, ends ...string) (branching.Problem, error) {
	p, tips := branching.Problem{Network: chain, Tree: t}, t.Tips()
	if len(ends) > 1 && len(ends) != len(tips) {
		return p, fmt.Errorf("there are %d end patterns for %d tips; give one for each, or one for all", len(ends), len(tips))
	}
	for _, pattern := range append([]string{start}, ends...) {
		if strings.Trim(pattern, "+-?") != "" || pattern != "" && len(chain.Components)%len(pattern) != 0 {
			return p, fmt.Errorf("the pattern %q must hold a +, - or ? for each of the %d components", pattern, len(chain.Components))
		}
	}
	each := func(pattern string, use func(component int, likelihood []float64)) {
		for c := 0; c < len(chain.Components) && pattern != ""; c++ {
			if state := strings.IndexByte("-+", pattern[c%len(pattern)]); state >= 0 {
				use(c, branching.Certain(2, state))
			}
		}
	}
	each(start, func(c int, values []float64) {
		chain.Initial = append(chain.Initial, branching.Factor{Components: []int{c}, Values: values})
	})
	for i := 0; i < len(tips) && len(ends) > 0; i++ {
		each(ends[i%len(ends)], func(c int, likelihood []float64) {
			p.Evidence.Observations = append(p.Evidence.Observations, branching.AtNode(t, tips[i], c, likelihood))
		})
	}
	return p, nil
}
