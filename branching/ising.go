package branching

import (
	"fmt"
	"math"
)

// IsingChain returns the dynamic Ising chain of Cohn et al. (2009), with a uniform initial law.
// A component, with states "-" and "+", flips to y at rate tau / (1 + exp(-2 beta y s)),
// where s is the sum of its neighbours' spins.
func IsingChain(components int, beta, tau float64) *Network {
	n := &Network{}
	for i := range components {
		c := Component{Name: fmt.Sprintf("X%d", i+1), States: []string{"-", "+"}}
		sums := []float64{0}
		for _, p := range []int{i - 1, i + 1} {
			if p < 0 || p == components {
				continue
			}
			c.Parents = append(c.Parents, p)
			var extended []float64
			for _, s := range sums {
				extended = append(extended, s-1, s+1)
			}
			sums = extended
		}
		for _, s := range sums {
			up, down := tau/(1+math.Exp(-2*beta*s)), tau/(1+math.Exp(2*beta*s))
			c.Rates = append(c.Rates, RateMatrix{{0, up}, {down, 0}})
		}
		n.Components = append(n.Components, c)
	}
	return n
}
