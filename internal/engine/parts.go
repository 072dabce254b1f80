package engine

import (
	"context"
	"fmt"
	"slices"

	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
)

// For lays out valid data with the helices that some parameters give each part.
func For(data *rnamodel.Data, params rnamodel.Params, threads int) *Engine {
	if data.Parts == nil {
		return New(data, params.Stem.JoinInserts, threads)
	}
	var helices []rnamodel.Helix
	byJoin := map[float64][]rnamodel.Helix{}
	for _, part := range data.Parts {
		join := params.Of(part.Name).Stem.JoinInserts
		if _, isKnown := byJoin[join]; !isKnown {
			byJoin[join] = data.Helices(join)
		}
		helices = append(helices, helicesIn(byJoin[join], part.Sites)...)
	}
	slices.SortFunc(helices, byFirstSite)
	return withHelices(data, helices, threads)
}

func byFirstSite(a, b rnamodel.Helix) int { return a[0].Five - b[0].Five }

func isAmong(site int, sites []int) bool {
	_, isFound := slices.BinarySearch(sites, site)
	return isFound
}

func helicesIn(all []rnamodel.Helix, sites []int) []rnamodel.Helix {
	return slices.DeleteFunc(slices.Clone(all), func(h rnamodel.Helix) bool { return !isAmong(h[0].Five, sites) })
}

// within returns an engine of some ascending sites that has no parts, and no patterns yet. It shares the threads.
func (e *Engine) within(sites []int) *Engine {
	loops := slices.DeleteFunc(slices.Clone(e.Loops), func(site int) bool { return !isAmong(site, sites) })
	some := &Engine{Helices: helicesIn(e.Helices, sites), Loops: loops, data: e.data, workers: e.workers}
	some.pairs = len(slices.Concat(some.Helices...))
	return some
}

// Only returns the engine of some parts, or itself if none is named. The two must not evaluate at once.
func (e *Engine) Only(parts rnamodel.Parts) *Engine {
	if parts == nil {
		return e
	}
	some, names := e.within(parts.Sites()), parts.Names()
	some.Parts = slices.DeleteFunc(slices.Clone(e.Parts), func(part *Engine) bool { return !slices.Contains(names, part.Name) })
	return some
}

// evaluateParts solves them in turn, each with all threads.
func (e *Engine) evaluateParts(ctx context.Context, request Request) (*Evaluation, error) {
	total := &Evaluation{Converged: true}
	if request.Gradient {
		total.Gradient = newGradient(len(request.Nearby), len(request.Tree.Nodes))
	}
	if request.Stems == Stacked {
		total.Helices = make([]Outcome, len(e.Helices))
	}
	done := 0.0
	for _, part := range e.Parts {
		own := request
		own.Params = request.Params.Of(part.Name)
		own.Nearby = nil
		for _, near := range request.Nearby {
			own.Nearby = append(own.Nearby, near.Of(part.Name))
		}
		if request.Progress != nil {
			own.Progress = func(share float64) { request.Progress((done + share*part.work()) / e.work()) }
		}
		part.workers = e.workers
		solved, err := part.Evaluate(ctx, own)
		if err != nil {
			return nil, fmt.Errorf("part %s: %w", textio.Excerpt(part.Name), err)
		}
		total.addPart(solved)
		for k, outcome := range solved.Helices {
			place, _ := slices.BinarySearchFunc(e.Helices, part.Helices[k], byFirstSite)
			total.Helices[place] = outcome
		}
		done += part.work()
	}
	return total, nil
}

func (e *Evaluation) addPart(part *Evaluation) {
	e.LogLikelihood += part.LogLikelihood
	e.Loops += part.Loops
	e.BoundGap += part.BoundGap
	e.Converged = e.Converged && part.Converged
	e.ByPart = append(e.ByPart, part.LogLikelihood)
	if e.Gradient != nil {
		e.add(part.Gradient)
	}
}
