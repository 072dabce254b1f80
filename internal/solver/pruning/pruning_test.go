package pruning

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/rnamodel"
	"rnamf/tree"
)

const states = 2

// tables is a process with random chances of change, and random evidence at every node.
type tables struct {
	chances  [][states][states]lanes // by branch, top and bottom
	evidence [][states]float64
}

func randomTables(nodes int, evidenceScale float64) *tables {
	rng := rand.New(rand.NewPCG(1, 0))
	p := &tables{make([][states][states]lanes, nodes), make([][states]float64, nodes)}
	for node := range nodes {
		for x := range states {
			p.evidence[node][x] = evidenceScale * rng.Float64()
			for class := range 4 {
				change := rng.Float64()
				p.chances[node][x][x][class] = 1 - change
				p.chances[node][x][1-x][class] = change
			}
		}
	}
	return p
}

func (p *tables) Observe(rho []lanes, node int) {
	for x := range rho {
		for class := range 4 {
			rho[x][class] *= p.evidence[node][x]
		}
	}
}

func (p *tables) Up(top, bottom []lanes, branch int) {
	for x, to := range p.chances[branch] {
		for class := range 4 {
			top[x][class] = to[0][class]*bottom[0][class] + to[1][class]*bottom[1][class]
		}
	}
}

func (p *tables) Down(alpha []lanes, branch int) {
	top, from := slices.Clone(alpha), &p.chances[branch]
	for y := range alpha {
		for class := range 4 {
			alpha[y][class] = top[0][class]*from[0][y][class] + top[1][class]*from[1][y][class]
		}
	}
}

// enumerate sums over every class and every state of every node.
func (p *tables) enumerate(t *tree.Tree, prior []float64) (total float64, marginals [][states]lanes) {
	marginals = make([][states]lanes, len(t.Nodes))
	for class := range 4 {
		for all := range 1 << len(t.Nodes) {
			chance := prior[all&1] * p.evidence[0][all&1] / 4
			for b := 1; b < len(t.Nodes); b++ {
				top, bottom := all>>t.Nodes[b].Parent&1, all>>b&1
				chance *= p.chances[b][top][bottom][class] * p.evidence[b][bottom]
			}
			total += chance
			for node := range marginals {
				marginals[node][all>>node&1][class] += chance
			}
		}
	}
	return total, marginals
}

func TestBothLayoutsAgreeWithEnumeration(t *testing.T) {
	prior := []float64{0.3, 0.7}
	for _, newick := range []string{"((a,b),(c),(d,e,f));", "(" + strings.Join(strings.Split("abcdefghij", ""), ",") + ");"} {
		shape := fixture.Must(tree.Parse(newick))(t)
		for _, reset := range []func(*Pass, *tree.Tree, int){(*Pass).Reset, (*Pass).ResetLean} {
			var pass Pass
			reset(&pass, shape, states)
			process := randomTables(len(shape.Nodes), 1)
			total, marginals := process.enumerate(shape, prior)
			fixture.Near(t, "the log-likelihood", pass.Up(process, prior), math.Log(total), 1e-12)
			pass.Down(process)
			for node, want := range marginals {
				for cell := range 4 * states {
					fixture.Near(t, "a marginal", pass.Marginal(node)[cell/4][cell%4], want[cell/4][cell%4]/total, 1e-12)
				}
			}

			const tiny = 1e-40 // whose product over the nodes would underflow
			scaled := pass.Up(randomTables(len(shape.Nodes), tiny), prior)
			fixture.Near(t, "the log-likelihood of unlikely data", scaled, math.Log(total)+float64(len(shape.Nodes))*math.Log(tiny), 1e-9)
		}
	}
}

func TestAPairKeepsOnlyTheStatesThatWereSeen(t *testing.T) {
	const a, c, g, u rnamodel.BaseSet = 1, 2, 4, 8
	rho := slices.Repeat([]lanes{ones}, rnamodel.PairStates)
	ObservePair(rho, a|g, c|u)
	var kept []string
	for x := range rho {
		if rho[x] != (lanes{}) {
			kept = append(kept, rnamodel.PairState(x).String())
		}
	}
	if !slices.Equal(kept, []string{"AC", "AU", "GC", "GU"}) {
		t.Errorf("R and Y allow %v", kept)
	}
}
