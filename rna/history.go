package rna

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"rnamf/branching"
	"rnamf/internal/engine"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/solver/plan"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Mutation is one substitution. A double substitution is two, at the same time.
type Mutation struct {
	Branch, Site int
	Time         float64 // from the rootward end of the branch
	From, To     byte
}

// History is one whole course of a family.
type History struct {
	Sequences [][]byte   // by node, with gaps only in columns that are empty in all the data
	Mutations []Mutation // by branch, time and site

	bySite [][]Mutation // while jobs fill it in
}

func newHistory(nodes, columns int) *History {
	h := &History{bySite: make([][]Mutation, columns)}
	for range nodes {
		h.Sequences = append(h.Sequences, bytes.Repeat([]byte{msa.Gap}, columns))
	}
	return h
}

// add reads one site's bases from two bits of a component's states.
func (h *History) add(site int, from *branching.History, component int, place side) {
	base := func(state int) byte { return rnamodel.Bases[place.base(state)] }
	for node, states := range from.States {
		h.Sequences[node][site] = base(states[component])
	}
	for _, e := range from.Events {
		if e.Component == component && base(e.From) != base(e.To) {
			h.bySite[site] = append(h.bySite[site], Mutation{e.Branch, site, e.Time, base(e.From), base(e.To)})
		}
	}
}

func (h *History) addSite(site int, from *branching.History) { h.add(site, from, 0, threePrime) }

func (h *History) addHelix(helix rnamodel.Helix, from *branching.History) {
	for k, pair := range helix {
		h.add(pair.Five, from, k, fivePrime)
		h.add(pair.Three, from, k, threePrime)
	}
}

func (h *History) finish() {
	h.Mutations = slices.Concat(h.bySite...)
	h.bySite = nil
	slices.SortFunc(h.Mutations, func(a, b Mutation) int {
		return cmp.Or(a.Branch-b.Branch, cmp.Compare(a.Time, b.Time), a.Site-b.Site)
	})
}

// Tips returns the data that a history leaves at the tips.
func (h *History) Tips(t *tree.Tree, s rnamodel.Structure) *rnamodel.Data {
	d := &rnamodel.Data{Tree: t, Rows: make([][]byte, len(t.Nodes)), Structure: s}
	for _, tip := range t.Tips() {
		d.Rows[tip] = slices.Clone(h.Sequences[tip])
	}
	return d
}

// Simulate evolves sequences down a tree, from an exact draw of the stationary distribution.
func Simulate(ctx context.Context, t *tree.Tree, s rnamodel.Structure, params rnamodel.Params, seed uint64) (*History, error) {
	if err := errors.Join(t.Validate(), params.Validate()); err != nil {
		return nil, err
	}
	if params.Parts != nil {
		return nil, fmt.Errorf("%w: the parameters are those of parts; simulate each with a file of its own stem and loop", errors.ErrUnsupported)
	}
	empty := &rnamodel.Data{Tree: t, Rows: make([][]byte, len(t.Nodes)), Structure: s}
	if err := errors.Join(empty.Validate(), engine.CheckSize(len(t.Nodes), len(s), 0)); err != nil {
		return nil, err
	}
	// A helix's own history is held beside the family's.
	bytes := 2*historyBytes(t, len(s), params) + 8*float64(len(t.Nodes)*len(s.Pairs()))
	if err := plan.CheckMemory(bytes, "take a smaller or shorter tree"); err != nil {
		return nil, err
	}
	h := newHistory(len(t.Nodes), len(s))
	helices, loops := s.Helices(), s.Loops()
	siteNetwork := params.Loop.SiteNetwork()
	err := parallel.Each(ctx, 0, len(helices)+len(loops), func(ctx context.Context, _, job int) error {
		network := siteNetwork
		if job < len(helices) {
			network = params.Stem.PairNetwork(len(helices[job]))
		}
		drawn, err := branching.Simulate(ctx, network, t, rand.New(rand.NewPCG(engine.Seed(seed, job), 0)))
		switch {
		case err != nil:
		case job < len(helices):
			h.addHelix(helices[job], drawn)
		default:
			h.addSite(loops[job-len(helices)], drawn)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	h.finish()
	return h, nil
}
