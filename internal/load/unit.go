package load

import (
	"fmt"
	"math"

	"rnamf/internal/model/census"
	"rnamf/internal/model/parsimony"
	"rnamf/rnamodel"
)

// changeCount sets the change that some loop columns show beside what a tree's lengths imply.
type changeCount struct {
	lengths []float64 // in substitutions per site
	columns []float64 // by branch: how many were read on both of its sides
	classes []float64 // of rate
	shown   float64   // by parsimony
}

// mostCompared is the nodes times columns that are enough to judge a unit.
const mostCompared = 100_000

func countChanges(d *rnamodel.Data, loop rnamodel.Substitution) changeCount {
	nodes, loops := d.Tree.Nodes, d.Structure.Loops()
	c := changeCount{columns: make([]float64, len(nodes)), classes: loop.Classes()}
	for _, n := range nodes {
		c.lengths = append(c.lengths, n.Length*loop.Rate)
	}
	const fewestColumns = 100
	sites := make([]int, min(len(loops), max(fewestColumns, mostCompared/len(nodes))))
	for i := range sites {
		sites[i] = loops[i*len(loops)/len(sites)]
		for b, isWitnessed := range census.Witnessed(d.Tree, func(node int) bool { return d.Allowed(node, sites[i]) != rnamodel.AnyBase }) {
			if isWitnessed {
				c.columns[b]++
			}
		}
	}
	c.shown = float64(parsimony.OfSites(d, sites))
	return c
}

// implied returns how often the ends of a branch would differ with its length scaled, by Jukes and Cantor's formula:
//
//	Σ columns · 3/4 · (1 - exp(-4/3 · rate · length))
func (c changeCount) implied(scale float64) (differences float64) {
	for b, columns := range c.columns {
		for _, rate := range c.classes {
			differences -= columns * 0.75 * math.Expm1(-rate*scale*c.lengths[b]/0.75) / float64(len(c.classes))
		}
	}
	return differences
}

// bestScale finds by bisection the scale that implies what is shown.
func (c changeCount) bestScale() float64 {
	low, high := 1e-15, 1e15
	for high > 1.001*low {
		if middle := math.Sqrt(low * high); c.implied(middle) < c.shown {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// judgeUnit says if a tree's lengths imply far more or far less change than the alignment shows, and else nothing.
// scale is the factor that they already have.
func judgeUnit(d *rnamodel.Data, loop rnamodel.Substitution, scale float64) string {
	// Parsimony misses changes, and chance moves small counts.
	const factor, chance = 4, 10
	if len(d.Structure) == 0 || d.Tree.Length() == 0 {
		return ""
	}
	c := countChanges(d, loop)
	implied := c.implied(1)
	if max(implied, c.shown) < factor*min(implied, c.shown)+chance {
		return ""
	}
	mend := "Estimate the lengths with `rnamf fit`."
	if c.shown > 0 {
		mend = fmt.Sprintf("If they count mutations or years, pass --scale %.2g, or estimate them with `rnamf fit`.", scale*c.bestScale())
	}
	return fmt.Sprintf("The branch lengths imply about %.3g changes in unpaired columns that show %.0f. %s", implied, c.shown, mend)
}
