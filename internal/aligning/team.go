package aligning

import (
	"context"

	"rnamf/internal/folding"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/numeric/perceptron"
	"rnamf/internal/solver/lattice"
)

// worker is one thread's memory.
type worker struct {
	sites   *perceptron.Network
	later   [LaterRounds]*perceptron.Network
	folding folding.Job
	lattice lattice.Lattice
	first   First
	describer
	candidates Candidates
	found      sparse
}

// Team is a model with the memory for some threads.
type Team struct {
	*Model
	Progress func(done float64) // may be nil

	workers []*worker
}

// NewTeam takes 0 threads for all processors.
func (m *Model) NewTeam(threads int) Team {
	t := Team{Model: m}
	for range parallel.Threads(threads) {
		w := &worker{sites: perceptron.New(SiteShape, m.First.Network())}
		for r, round := range m.Later {
			w.later[r] = perceptron.New(CandidateShape, round.Network())
		}
		t.workers = append(t.workers, w)
	}
	return t
}

// each shares out some jobs, and gives each a team of one thread.
func (t Team) each(ctx context.Context, jobs int, run func(alone Team, job int) error) error {
	return parallel.Each(ctx, len(t.workers), jobs, func(_ context.Context, w, job int) error {
		return run(Team{Model: t.Model, workers: t.workers[w : w+1]}, job)
	})
}

// FoldAll reads some sequences.
func (t Team) FoldAll(ctx context.Context, letters [][]byte) ([]*Sequence, error) {
	all := make([]*Sequence, len(letters))
	return all, t.each(ctx, len(all), func(alone Team, x int) (err error) {
		all[x], err = alone.fold(ctx, letters[x])
		return err
	})
}
