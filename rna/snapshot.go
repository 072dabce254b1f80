package rna

import (
	"bytes"
	"encoding/gob"
	"fmt"
)

// savedSite is all that a result holds of one sampled site.
type savedSite struct {
	Site      *site
	Pair      *pair    // if this is its 5' site
	Bases     [][]byte // by draw and node
	Mutations [][]Mutation
}

// Converged implements engine.Observer.
func (c *collector) Converged(site int) bool { return c.sites[site].Diagnostics.Good() }

// Snapshot implements engine.Observer.
func (c *collector) Snapshot(sites []int) ([]byte, error) {
	var all []savedSite
	for _, column := range sites {
		saved := savedSite{Site: c.sites[column]}
		if len(sites) > 1 && c.Pairs[c.pairAt[column]].Five == column {
			saved.Pair = c.pairs[c.pairAt[column]]
		}
		for _, h := range c.Draws {
			bases := make([]byte, len(h.Sequences))
			for node, sequence := range h.Sequences {
				bases[node] = sequence[column]
			}
			saved.Bases = append(saved.Bases, bases)
			saved.Mutations = append(saved.Mutations, h.bySite[column])
		}
		all = append(all, saved)
	}
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(all)
	return data.Bytes(), err
}

// Restore implements engine.Observer.
func (c *collector) Restore(sites []int, snapshot []byte) error {
	var all []savedSite
	if err := gob.NewDecoder(bytes.NewReader(snapshot)).Decode(&all); err != nil {
		return fmt.Errorf("the checkpoint of site %d cannot be read: %w", sites[0]+1, err)
	}
	for i, saved := range all {
		column := sites[i]
		c.sites[column] = saved.Site
		if saved.Pair != nil {
			c.pairs[c.pairAt[column]] = saved.Pair
		}
		for draw, h := range c.Draws {
			for node, base := range saved.Bases[draw] {
				h.Sequences[node][column] = base
			}
			h.bySite[column] = saved.Mutations[draw]
		}
	}
	return nil
}
