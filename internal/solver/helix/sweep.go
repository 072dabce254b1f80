package helix

import (
	"context"
	"math"

	"rnamf/internal/numeric/parallel"
)

// A sweep takes the pairs in groups. Those of a group lie outside each other's blankets, and so may be updated at once.
// The odd pairs go first. The even ones then start between good neighbours, and seldom need a second update.
const stride = 4

var groupStarts = [stride]int{1, 3, 0, 2}

func largestGroup(pairs int) int { return (pairs + stride - 1) / stride }

// UsableThreads returns how many of some threads a helix can keep busy. Each takes memory of its own.
func UsableThreads(pairs, threads int) int { return max(1, min(threads, largestGroup(pairs))) }

func (a *ascent) sweep(ctx context.Context, number int) error {
	clear(a.worst)
	// The scores need every pair between neighbours that are past their first update.
	scored := a.settings.Gradient && (number > 0 || !a.coupled())
	for _, first := range groupStarts {
		var group []int
		for pair := first; pair < len(a.helix); pair += stride {
			if number == 0 || scored && number == 1 && a.coupled() || a.unseen[pair] > a.allowed {
				group = append(group, pair)
			}
		}
		// An update is watched in case it turns out to be the pair's last.
		isRough := number == 0 && first%2 == 1 && a.coupled()
		watched := scored || a.settings.Visit != nil && !isRough && number <= usualSweeps
		changes := make([]change, len(group))
		err := parallel.Each(ctx, len(a.updaters), len(group), func(_ context.Context, thread, i int) (err error) {
			changes[i], err = a.update(&a.updaters[thread], group[i], isRough, watched)
			return err
		})
		if err != nil {
			return err
		}
		for i, pair := range group {
			a.notify(pair, changes[i], number)
		}
	}
	return nil
}

// change is what an update did.
type change struct {
	gain   float64 // of the bound
	coarse bool    // some segment was too long for it
}

// update renews one pair, and the terms of the bound that it touches.
func (a *ascent) update(u *updater, pair int, isRough, watched bool) (change, error) {
	p := &u.process
	var watcher observer
	switch a.shown[pair] = watched && a.settings.Visit != nil; {
	case a.shown[pair]:
		watcher = recorder{&u.posterior}
	case watched:
		watcher = &a.scores[pair]
	}
	if err := p.begin(pair, isRough, watcher); err != nil {
		return change{}, err
	}
	if a.shown[pair] {
		a.settings.Visit(pair, &u.posterior)
	}
	p.finish()

	outer, own, inner := &a.terms[pair], &a.terms[pair+1], &a.terms[pair+2]
	before := outer.sum() + own.sum() + inner.sum()
	outer.leaving = p.terms[0].leaving
	outer.stack = p.terms[0].stack
	*own = p.terms[1]
	inner.leaving = p.terms[2].leaving
	a.classes[pair] = p.pass.Weights
	c := change{gain: math.Abs(outer.sum() + own.sum() + inner.sum() - before)}

	a.lock.Lock()
	defer a.lock.Unlock()
	for branch, estimate := range p.errors {
		a.worst[branch] = max(a.worst[branch], estimate)
		c.coarse = c.coarse || estimate > a.allowed
	}
	return c, nil
}

// notify tells a pair's blanket, the two pairs on each side, what it may gain in turn.
func (a *ascent) notify(pair int, c change, sweep int) {
	for other := max(0, pair-2); other <= min(len(a.helix)-1, pair+2); other++ {
		if sweep > 0 {
			a.unseen[other] += c.gain * a.model.feedback
		} else if (other-pair)%2 != 0 && a.coupled() {
			a.unseen[other] = math.Inf(1) // the start has no bound to gain on
		}
	}
	if a.unseen[pair] = 0; c.coarse {
		a.unseen[pair] = math.Inf(1)
	}
}
