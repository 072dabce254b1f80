package indel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/fixture"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func passOn(d *rnamodel.Data, site int) *pass {
	rows, p := newReader(d, true), &pass{}
	cells := make([]byte, len(d.Rows))
	for node := range cells {
		cells[node] = rows.cell(node, site)
	}
	p.load(newModel(d, rows.everywhere(gap)), cells)
	return p
}

// enumerate sums over all states of the nodes, with bit i for a base at node i.
func enumerate(p *pass, c chain) (likelihood float64, nodes []nodePosterior) {
	nodes = make([]nodePosterior, len(p.cells))
	stationary := [2]float64{1 - c.share, c.share}
	for states := range 1 << len(nodes) {
		chance := stationary[states&1]
		for i, n := range p.tree.Nodes {
			state := states >> i & 1
			if p.cells[i] == [2]byte{base, gap}[state] {
				chance = 0
			}
			if i > 0 && state == states>>n.Parent&1 {
				chance *= c.keeps[i] + (1-c.keeps[i])*stationary[state]
			} else if i > 0 {
				chance *= (1 - c.keeps[i]) * stationary[state]
			}
		}
		likelihood += chance
		for i, n := range p.tree.Nodes {
			own, parent := float64(states>>i&1), float64(states>>max(0, n.Parent)&1)
			nodes[i].base += chance * own
			nodes[i].gained += chance * own * (1 - parent)
			nodes[i].lost += chance * (1 - own) * parent
		}
	}
	return likelihood, nodes
}

func TestThePassesMatchEnumeration(t *testing.T) {
	for _, newick := range []string{"((a:0.1,b:0.5):0.2,(c:0.3,d:0):0.1,e:1);", "((a:1,b:2,c:1,d:3,e:1,f:1,g:2,h:1,i:1):1,j:2);"} {
		p := passOn(fixture.OnTips(t, newick, "...", "AAA", "C-C", "---", "G-G", "UUU"), 1)
		var posterior byClass
		posterior[6], posterior[13] = 0.25, 0.75
		want := make([]nodePosterior, len(p.cells))
		for _, class := range []int{6, 13} {
			likelihood, nodes := enumerate(p, p.chain(class))
			fixture.Near(t, "the log-likelihood", p.up(p.chain(class)), math.Log(likelihood), 1e-10)
			for i, n := range nodes {
				weight := posterior[class] / likelihood
				want[i] = nodePosterior{want[i].base + weight*n.base, want[i].gained + weight*n.gained, want[i].lost + weight*n.lost}
			}
		}
		for i, got := range p.average(posterior) {
			fixture.Near(t, "the chance of a base", got.base, want[i].base, 1e-10)
			fixture.Near(t, "the chance of a gain", got.gained, want[i].gained, 1e-10)
			fixture.Near(t, "the chance of a loss", got.lost, want[i].lost, 1e-10)
		}
	}
}

func TestTheColumnsThatCanBeSeenSumToOne(t *testing.T) {
	d := fixture.OnTips(t, "(a:0.1,b:0.5,c:0.3);", ".........", "AA-A-A-AA", "C-CC--CCC", "G---GGGGG")
	for class := range classes {
		sum := 0.0
		for site := 1; site < 8; site++ {
			p := passOn(d, site)
			sum += math.Exp(p.up(p.chain(class)) - p.logSeen[class])
		}
		fixture.Near(t, "the sum", sum, 1, 1e-9)
	}
	p := passOn(d, 1)
	seen := func(class int) float64 { return math.Exp(p.up(p.chain(class)) - p.logSeen[class]) }
	got := p.classLikelihoods()
	fixture.Near(t, "a ratio of likelihoods", got[2]/got[9], seen(2)/seen(9), 1e-9)
	fixture.Near(t, "the largest", floats.Max(got[:]), 1, 1e-12)
	fixture.Near(t, "the chance of no fresh draw", p.chain(classes - 1).keeps[2], math.Exp(-0.4*(0.5/0.3+ownLength)), 1e-12)
}

func TestALargeTreeDoesNotUnderflow(t *testing.T) {
	const tips = 3000
	star, ladder := "(t0:1", strings.Repeat("(", tips-1)+"t0:1"
	for i := 1; i < tips; i++ {
		star += fmt.Sprintf(",t%d:1", i)
		ladder += fmt.Sprintf(",t%d:1):0", i)
	}
	var logs []float64
	for _, newick := range []string{star + ");", ladder + ";"} {
		d := fixture.OnTips(t, newick, "...", "AAA")
		for i, tip := range d.Tree.Tips() {
			d.Rows[tip][1] = "A-"[i%2]
		}
		p, c := passOn(d, 1), chain{share: 0.5}
		for _, n := range d.Tree.Nodes {
			c.keeps = append(c.keeps, 1-0.5*n.Length)
		}
		logs = append(logs, p.up(c))
	}
	for _, got := range logs { // half of the tips keep the root's state, with a chance of 3/4
		fixture.Near(t, "the log-likelihood", got, tips/2*math.Log(0.75*0.25), 1e-6)
	}
}

func TestWeightsFollowTheColumns(t *testing.T) {
	weights := fitWeights([]*pattern{{weight: 50, likelihoods: &byClass{3: 1}}, {weight: 34, likelihoods: &byClass{5: 0.2}}})
	for class, want := range map[int]float64{3: 0.51, 5: 0.35, 0: 0.01} {
		fixture.Near(t, "a weight", weights[class], want, 1e-12)
	}
	posterior := (&pattern{likelihoods: &byClass{3: 1, 5: 0.5}}).posterior(weights)
	fixture.Near(t, "a posterior", posterior[3], 0.51/(0.51+0.175), 1e-12)

	_, distinct := newReader(fixture.OnTips(t, "(a:1,b:1);", "......", "AAAAAA", "C---CC"), false).findPatterns()
	fixture.Near(t, "the weight of a long gap", distinct[0].weight, 1+2*repeatWeight, 1e-12)
	fixture.Near(t, "the weight of the full columns", distinct[1].weight, 3, 1e-12)
}

func TestProbabilitiesAreCalibratedOnSimulatedGaps(t *testing.T) {
	const columns = 3000
	rng := rand.New(rand.NewPCG(1, 0))
	d := &rnamodel.Data{Tree: tree.Random(20, 0.1, rng), Structure: fixture.Must(rnamodel.ParseStructure(strings.Repeat(".", columns)))(t)}
	truth := make([][]byte, len(d.Tree.Nodes))
	for site := range columns {
		rate, share := []float64{0.1, 4}[site%2], []float64{0.3, 0.97, 0.7}[site%3]
		for node, n := range d.Tree.Nodes {
			letter := byte('-')
			if node > 0 && rng.ExpFloat64() > rate*n.Length {
				letter = truth[n.Parent][site]
			} else if rng.Float64() < share {
				letter = 'A'
			}
			truth[node] = append(truth[node], letter)
		}
	}
	d.Rows = make([][]byte, len(truth))
	for _, tip := range d.Tree.Tips() {
		d.Rows[tip] = truth[tip]
	}
	r := fixture.Must(Infer(t.Context(), d, Settings{EndGapsAreDeletions: true}))(t)
	var claimed, right, cases [4]float64
	for node, row := range truth {
		for site := 0; site < columns && d.Rows[node] == nil; site++ {
			p := r.Probability(node, site)
			bin := min(3, int(4*p))
			claimed[bin] += p
			cases[bin]++
			if row[site] == 'A' {
				right[bin]++
			}
		}
	}
	for bin, n := range cases {
		fixture.Near(t, "the share with a base", right[bin]/n, claimed[bin]/n, 0.06)
	}
}
