package report

import (
	"fmt"
	"io"
	"strings"
	"sync"

	"rnamf/branching"
	"rnamf/fit"
	"rnamf/gibbs"
	"rnamf/internal/app/outdir"
	"rnamf/internal/format/textio"
	"rnamf/meanfield"
)

// NetworkRun is an inference on a general network. MeanField or Gibbs is set if that was the method.
type NetworkRun struct {
	Record
	branching.Problem
	Posterior *branching.Posterior
	MeanField *meanfield.Result
	Gibbs     *gibbs.Result
	Draws     []*branching.History
	Points    int // on each branch
}

type networkSummary struct {
	outcome
	Energy  *float64   `json:"energy,omitempty"`
	Entropy *float64   `json:"entropy,omitempty"`
	Blocks  [][]string `json:"blocks,omitempty"` // those of more than one component
	Record
}

func (r *NetworkRun) summary() networkSummary {
	p := r.Posterior
	s := networkSummary{outcome: outcome{Method: "exact", Converged: p.Converged, LogLikelihood: known(p.Kind, p.LogLikelihood), Kind: p.Kind, Bounds: p.Bounds}, Record: r.Record}
	if r.Gibbs != nil {
		s.Method, s.Gibbs = "gibbs", &r.Gibbs.Diagnostics
	}
	if m := r.MeanField; m != nil {
		s.Method, s.Energy, s.Entropy = "meanfield", &m.Energy, &m.Entropy
		for _, block := range m.Blocks {
			var names []string
			for _, c := range block {
				names = append(names, r.Network.Components[c].Name)
			}
			if len(names) > 1 {
				s.Blocks = append(s.Blocks, names)
			}
		}
	}
	return s
}

// Text returns the findings for the terminal.
func (r *NetworkRun) Text() string {
	s := r.summary()
	text := fmt.Sprintf("The network has %s, on %s.\n%s\n",
		textio.Count(len(r.Network.Components), "component", "components"),
		textio.Count(len(r.Tree.Nodes)-1, "branch", "branches"), describe(s.outcome))
	if len(s.Blocks) > 0 {
		text += fmt.Sprintf("Components are grouped in %s; summary.json lists them.\n", textio.Count(len(s.Blocks), "block", "blocks"))
	}
	return text
}

func (r *Record) quoted(texts []string) (cells []string) {
	for _, text := range texts {
		cells = append(cells, r.quote(text))
	}
	return cells
}

// byParentRows writes a component's statistics, after whatever cells lead adds.
func (r *Record) byParentRows(t *table, n *branching.Network, c branching.Component, all []branching.Statistics, lead func()) {
	states := r.quoted(c.States)
	for u, s := range all {
		given := n.ParentStates(c, u)
		for k, p := range c.Parents {
			given[k] = n.Components[p].Name + "=" + given[k]
		}
		cells := r.quote(c.Name) + "\t" + r.quote(strings.Join(given, ","))
		statisticRows(t, states, func() {
			lead()
			t.cell(cells)
		}, t.end, s)
	}
}

// Files returns every file of the run.
func (r *NetworkRun) Files() outdir.Results {
	names, components := r.quotedNames(r.Tree), r.Network.Components
	r.warnOfFormulas(r.Tree, r.Network)
	if !r.Posterior.Converged && r.Gibbs != nil {
		r.Warnings = append(r.Warnings, poorMixing(r.Gibbs.Diagnostics))
	} else if !r.Posterior.Converged {
		r.Warnings = append(r.Warnings, "Mean field did not converge. Raise --max-sweeps.")
	}
	files := []outdir.File{
		tableFile("marginals.tsv", "branch position time component state probability", r.marginalRows),
		tableFile("statistics.tsv", "branch component parents kind from to expected", func(t *table) {
			for b := 1; b < len(names); b++ {
				for i, c := range components {
					r.byParentRows(t, r.Network, c, r.Posterior.StatisticsByParents(i, b), func() { t.cell(names[b]) })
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
	return withSummary(append(files, newickFile(r.Tree)), &r.Record, r.summary)
}

func (r *NetworkRun) marginalRows(t *table) {
	var marginal []float64
	for b := 1; b < len(r.Tree.Nodes); b++ {
		node := &r.Tree.Nodes[b]
		for k := range r.Points {
			position := float64(k) / float64(r.Points-1)
			for i, c := range r.Network.Components {
				marginal = r.Posterior.Marginal(marginal, i, b, position)
				for x, p := range marginal {
					t.cell(r.quote(node.Name)).number(position).number(position * node.Length).cell(r.quote(c.Name)).cell(r.quote(c.States[x])).number(p).end()
				}
			}
		}
	}
}

func (r *NetworkRun) drawFiles() []outdir.File {
	names, components := r.quotedNames(r.Tree), r.Network.Components
	return []outdir.File{
		tableFile("draws_states.tsv", "draw node component state", func(t *table) {
			for i, h := range r.Draws {
				for node, states := range h.States {
					for c, x := range states {
						t.whole(i + 1).cell(names[node]).cell(r.quote(components[c].Name)).cell(r.quote(components[c].States[x])).end()
					}
				}
			}
		}),
		tableFile("draws_history.tsv", "draw branch time component from to", func(t *table) {
			for i, h := range r.Draws {
				for _, e := range h.Events {
					c := components[e.Component]
					t.whole(i + 1).cell(names[e.Branch]).exact(e.Time).cell(r.quote(c.Name)).cell(r.quote(c.States[e.From])).cell(r.quote(c.States[e.To])).end()
				}
			}
		}),
	}
}

// NetworkFit is the fit of a general network.
type NetworkFit struct {
	Record
	*fit.NetworkResult
	Input *branching.File
}

type networkFitSummary struct {
	outcome
	FreeParameters int       `json:"free_parameters"`
	ByIteration    []float64 `json:"log_likelihood_by_iteration"`
	Record
}

func (r *NetworkFit) summary() networkFitSummary {
	o := outcome{Method: "meanfield", Converged: r.Converged, LogLikelihood: &r.LogLikelihoods[len(r.LogLikelihoods)-1], Kind: r.Kind}
	if r.Kind == branching.Exact {
		o.Method = "exact"
	}
	return networkFitSummary{o, r.FreeParameters, r.LogLikelihoods, r.Record}
}

// Text returns the findings for the terminal.
func (r *NetworkFit) Text() string {
	what := "exact log-likelihood"
	if r.Kind == branching.LowerBound {
		what = "lower bound on the log-likelihood"
	}
	return fmt.Sprintf("EM fitted %s to %s in %s.\nThe %s rose from %.4f to %.4f.\n",
		textio.Count(r.FreeParameters, "rate", "rates"), textio.Count(len(r.Input.Cases), "case", "cases"),
		textio.Count(len(r.LogLikelihoods), "iteration", "iterations"), what, r.LogLikelihoods[0], *r.summary().LogLikelihood)
}

// Files returns every file of the fit.
func (r *NetworkFit) Files() outdir.Results {
	r.warnOfFormulas(r.Input.Tree, r.Network)
	if !r.Converged {
		r.Warnings = append(r.Warnings, "EM did not converge. Raise --max-iterations.")
	}
	fitted := branching.File{Network: r.Network, Tree: r.Input.Tree, Cases: r.Input.Cases}
	return withSummary([]outdir.File{
		{Name: "network.json", Write: fitted.Write},
		tableFile("statistics.tsv", "component parents kind from to expected", func(t *table) {
			for i, c := range r.Network.Components {
				r.byParentRows(t, r.Network, c, r.Statistics[i], func() {})
			}
		}),
	}, &r.Record, r.summary)
}
