package sites

import (
	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
)

var one = []lanes{kernel.Splat(1)}

// Score works out the gradient of one variable's log-likelihood. The zero value is ready.
//
// With a and b for α and ρ in the eigenbasis, the derivative in Q is V⁻ᵀ·g·Vᵀ, where
//
//	g(i,j) = Σ_branches r ∫ aᵢ(t)·bⱼ(t) dt = Σ_branches (Δaᵢ·bⱼ - aᵢ·Δbⱼ) / (λᵢ - λⱼ)
//
// and Δ is the change along the branch. Where λᵢ = λⱼ the integrand is constant.
type Score struct {
	ByLogLength []float64 // the derivative in the logarithm of each branch length

	// Sums over branches of Δa·b, a·Δb and length·a·b. Only repeated eigenvalues need more of the last than its diagonal.
	left, right, level, diagonal []lanes
}

// Gradient returns the derivatives for the variable whose posterior the solver has, and sets ByLogLength.
func (sc *Score) Gradient(s *Solver) *compiled.Gradient {
	n := s.states
	sc.sumBranches(s)
	g := compiled.NewGradient(n)
	var byRate [16 * 16]float64
	for i, lambda := range s.values {
		sc.level[i*n+i] = sc.diagonal[i]
		kernel.AddScaled((*lanes)(g.Classes), lambda, &sc.diagonal[i])
		for j, other := range s.values {
			if cell := i*n + j; s.distinct(i, j) {
				byRate[cell] = (kernel.Sum(&sc.left[cell]) - kernel.Sum(&sc.right[cell])) / (lambda - other)
			} else {
				byRate[cell] = kernel.Weigh(&s.Classes, &sc.level[cell])
			}
		}
	}
	s.fromEigenbasis(byRate[:n*n])
	root := s.pass.Marginal(0)
	for x, p := range s.stationary {
		g.LogRoot[x] += 2 * (kernel.Sum(&root[x]) - p)
		for y, rate := range s.rates[x*n:][:n] {
			if rate > 0 { // a rate also enters the diagonal of Q
				g.AddRate(x, y, rate*(byRate[x*n+y]-byRate[x*n+x]))
			}
		}
	}
	return g
}

func (sc *Score) sumBranches(s *Solver) {
	n := s.states
	sc.ByLogLength = reuse.Zeroed(sc.ByLogLength, len(s.tree.Nodes))
	sc.left = reuse.Zeroed(sc.left, n*n)
	sc.right = reuse.Zeroed(sc.right, n*n)
	sc.level = reuse.Zeroed(sc.level, n*n)
	sc.diagonal = reuse.Zeroed(sc.diagonal, n)
	end, slope := s.scratch[:n], s.scratch[n:n+1]
	for branch := 1; branch < len(s.tree.Nodes); branch++ {
		a, b := s.on(s.alpha, branch), s.on(s.rho, branch)
		aChange := s.on(s.alphaChange, branch)
		kernel.AddOuter(sc.left, aChange, b)
		kernel.AddOuter(sc.right, a, s.on(s.rhoChange, branch))
		length := s.tree.Nodes[branch].Length
		for i := range end {
			u, v := &a[i], &aChange[i]
			end[i] = lanes{length * (u[0] + v[0]), length * (u[1] + v[1]), length * (u[2] + v[2]), length * (u[3] + v[3])}
		}
		if s.repeated {
			kernel.AddOuter(sc.level, end, b)
		}
		kernel.Mul(end, end, b)
		kernel.AddOuter(sc.diagonal, one, end)
		kernel.MatVec(slope, s.values, end)
		sc.ByLogLength[branch] = kernel.Weigh(&s.Classes, &slope[0])
	}
}
