package sites

import (
	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
)

var one = []lanes{kernel.Splat(1)}

// score is the sums over the branches that give the gradient of each variable of a Batch.
//
// With a and b for α and ρ in the eigenbasis, the derivative in Q is V⁻ᵀ·g·Vᵀ, where
//
//	g(i,j) = Σ_branches r ∫ aᵢ(t)·bⱼ(t) dt = Σ_branches (Δaᵢ·bⱼ - aᵢ·Δbⱼ) / (λᵢ - λⱼ)
//
// and Δ is the change along the branch. Where λᵢ = λⱼ the integrand is constant.
type score struct {
	byLogLength []float64 // by variable and branch
	// By variable: the sums of Δa·b - a·Δb, and of length·a·b. Only repeated eigenvalues need more of that than its diagonal.
	commutators, level, diagonal []lanes
	alpha, a, slopes             []lanes // on the branch in hand
}

// Differentiate takes the tipward pass, after Solve. Without inRates only ByLogLength may be called next.
func (b *Batch) Differentiate(inRates bool) {
	nodes := b.tree.Nodes
	b.byLogLength = reuse.Zeroed(b.byLogLength, len(b.variables)*len(nodes))
	b.commutators = reuse.Zeroed(b.commutators, b.width*b.states)
	b.level = reuse.Zeroed(b.level, b.width*b.states)
	b.diagonal = reuse.Zeroed(b.diagonal, b.width)
	b.alpha = reuse.Sized(b.alpha, b.width)
	b.a = reuse.Sized(b.a, b.width)
	b.slopes = reuse.Sized(b.slopes, len(b.variables))
	for branch := 1; branch < len(nodes); branch++ {
		node, growth := &nodes[branch], b.growthOn(branch)
		kernel.Div(b.alpha, b.below(node.Parent), b.above(branch))
		if node.IsTip() {
			kernel.Transform(b.a, b.tipward.into, b.alpha, nil, b.states)
		} else {
			kernel.Carry(b.alpha, b.a, b.alpha, b.tipward.into, b.tipward.back, growth)
			kernel.Mul(b.below(branch), b.alpha, b.below(branch))
		}
		// ∂/∂ln t = Σᵢ λᵢ·r·t·aᵢ·exp(λᵢrt)·bᵢ
		kernel.AddOverlaps(b.diagonal, b.slopes, b.a, b.eigen(branch), growth, b.decay, node.Length)
		for k := range b.slopes {
			b.byLogLength[k*len(nodes)+branch] = kernel.Sum(&b.slopes[k])
		}
		if inRates {
			kernel.AddCommutators(b.commutators, b.a, b.eigen(branch), growth)
		}
		if inRates && b.repeated {
			b.addLevel(branch)
		}
	}
}

func (b *Batch) addLevel(branch int) {
	length := kernel.Splat(b.tree.Nodes[branch].Length)
	for k := range b.variables {
		end, a := b.of(b.alpha, k), b.of(b.a, k)
		kernel.Mul(end, a, b.growthOn(branch))
		for i := range end {
			kernel.AddScaled(&end[i], 1, &a[i])
		}
		kernel.Rescale(end, &one[0], &length)
		kernel.AddOuter(b.level[k*b.states*b.states:], end, b.of(b.eigen(branch), k))
	}
}

// ByLogLength returns a variable's derivative in the logarithm of each branch length.
func (b *Batch) ByLogLength(variable int) []float64 {
	return b.byLogLength[variable*len(b.tree.Nodes):][:len(b.tree.Nodes)]
}

// Gradient returns a variable's derivatives in the model.
func (b *Batch) Gradient(variable int) *compiled.Gradient {
	n := b.states
	commutators, level, diagonal := b.commutators[variable*n*n:], b.level[variable*n*n:], b.of(b.diagonal, variable)
	g := compiled.NewGradient(n)
	var byRate [16 * 16]float64
	for i, lambda := range b.values {
		level[i*n+i] = diagonal[i]
		kernel.AddScaled((*lanes)(g.Classes), lambda, &diagonal[i])
		for j, other := range b.values {
			if cell := i*n + j; b.distinct(i, j) {
				byRate[cell] = kernel.Sum(&commutators[cell]) / (lambda - other)
			} else {
				byRate[cell] = kernel.Weigh(&b.Classes, &level[cell])
			}
		}
	}
	b.fromEigenbasis(byRate[:n*n])
	root := b.of(b.below(0), variable)
	for x, p := range b.stationary {
		g.LogRoot[x] += 2 * (kernel.Sum(&root[x]) - p)
		for y, rate := range b.rates[x*n:][:n] {
			if rate > 0 { // a rate also enters the diagonal of Q
				g.AddRate(x, y, rate*(byRate[x*n+y]-byRate[x*n+x]))
			}
		}
	}
	return g
}
