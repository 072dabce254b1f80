package files

import (
	"io"
	"strings"
	"sync"

	"rnamf/branching"
	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/findings"
)

// network writes an inference on a general network.
type network struct {
	writer
	*findings.Network
}

type networkSummary struct {
	findings.Outcome
	Energy  *float64   `json:"energy,omitempty"`
	Entropy *float64   `json:"entropy,omitempty"`
	Blocks  [][]string `json:"blocks,omitempty"` // those of more than one component
	*report.Record
}

func (r *network) summary() networkSummary {
	s := networkSummary{Outcome: r.Outcome(), Blocks: r.Blocks(), Record: r.Record}
	if m := r.MeanField; m != nil {
		s.Energy = &m.Energy
		s.Entropy = &m.Entropy
	}
	return s
}

// byParentRows writes a component's statistics, after whatever cells lead adds.
func (r writer) byParentRows(t *table, n *branching.Network, c branching.Component, all []branching.Statistics, lead func()) {
	states := r.quoted(c.States)
	for u, s := range all {
		given := n.ParentStates(c, u)
		for k, p := range c.Parents {
			given[k] = n.Components[p].Name + "=" + given[k]
		}
		cells := r.Quote(c.Name) + "\t" + r.Quote(strings.Join(given, ","))
		statisticRows(t, states, func() {
			lead()
			t.cell(cells)
		}, t.end, s)
	}
}

// Network returns every file of an inference on a general network.
func Network(record *report.Record, found *findings.Network) outdir.Results {
	r := &network{writer{Record: record}, found}
	names, components := r.quotedNames(r.Tree), r.Problem.Network.Components
	r.warnOfFormulas(r.Tree, r.Problem.Network)
	files := []outdir.File{
		tableFile("marginals.tsv", "branch position time component state probability", r.marginalRows),
		tableFile("statistics.tsv", "branch component parents kind from to expected", func(t *table) {
			for b := 1; b < len(names); b++ {
				for i, c := range components {
					r.byParentRows(t, r.Problem.Network, c, r.Posterior.StatisticsByParents(i, b), func() { t.cell(names[b]) })
				}
			}
		}),
	}
	var inTurn sync.Mutex // both tables ask the posterior, which is not safe for threads
	for i, f := range files {
		files[i].Write = func(w io.Writer) error {
			inTurn.Lock()
			defer inTurn.Unlock()
			return f.Write(w)
		}
	}
	if len(r.Draws) > 0 {
		files = append(files, r.drawFiles()...)
	}
	return withSummary(append(files, newickFile(r.Tree)), record, r.summary)
}

func (r *network) marginalRows(t *table) {
	var marginal []float64
	for b := 1; b < len(r.Tree.Nodes); b++ {
		node := &r.Tree.Nodes[b]
		for k := range r.Points {
			position := float64(k) / float64(r.Points-1)
			for i, c := range r.Problem.Network.Components {
				marginal = r.Posterior.Marginal(marginal, i, b, position)
				for x, p := range marginal {
					t.cell(r.Quote(node.Name)).number(position).number(position * node.Length)
					t.cell(r.Quote(c.Name)).cell(r.Quote(c.States[x])).number(p).end()
				}
			}
		}
	}
}

func (r *network) drawFiles() []outdir.File {
	names, components := r.quotedNames(r.Tree), r.Problem.Network.Components
	return []outdir.File{
		tableFile("draws_states.tsv", "draw node component state", func(t *table) {
			for i, h := range r.Draws {
				for node, states := range h.States {
					for c, x := range states {
						t.whole(i + 1).cell(names[node]).cell(r.Quote(components[c].Name)).cell(r.Quote(components[c].States[x])).end()
					}
				}
			}
		}),
		tableFile("draws_history.tsv", "draw branch time component from to", func(t *table) {
			for i, h := range r.Draws {
				for _, e := range h.Events {
					c := components[e.Component]
					t.whole(i + 1).cell(names[e.Branch]).exact(e.Time)
					t.cell(r.Quote(c.Name)).cell(r.Quote(c.States[e.From])).cell(r.Quote(c.States[e.To])).end()
				}
			}
		}),
	}
}

type networkFitSummary struct {
	findings.Outcome
	FreeParameters int       `json:"free_parameters"`
	ByIteration    []float64 `json:"log_likelihood_by_iteration"`
	*report.Record
}

// NetworkFit returns every file of the fit of a general network.
func NetworkFit(record *report.Record, r *findings.NetworkFit) outdir.Results {
	w := writer{Record: record}
	w.warnOfFormulas(r.Input.Tree, r.Network)
	fitted := branching.File{Network: r.Network, Tree: r.Input.Tree, Cases: r.Input.Cases}
	return withSummary([]outdir.File{
		{Name: "network.json", Write: fitted.Write},
		tableFile("statistics.tsv", "component parents kind from to expected", func(t *table) {
			for i, c := range r.Network.Components {
				w.byParentRows(t, r.Network, c, r.Statistics[i], func() {})
			}
		}),
	}, record, func() networkFitSummary {
		return networkFitSummary{r.Outcome(), r.FreeParameters, r.LogLikelihoods, record}
	})
}
