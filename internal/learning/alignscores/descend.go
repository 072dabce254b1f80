package alignscores

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/aligning"
	"rnamf/internal/numeric/adam"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/numeric/perceptron"
	"rnamf/internal/solver/lattice"
)

// lessonsEachStep is the size of a minibatch. Its parts are summed in a fixed order, whatever the threads.
const lessonsEachStep, parts = 16, 4

// descend is stochastic gradient descent, at a rate that falls evenly to 0.
func (c *course) descend(ctx context.Context, r aligning.Round, shape perceptron.Shape, lessons []lesson, s Schedule) error {
	const reports = 5
	optimizer, total := adam.New(len(r)), 0.0
	var pupils [parts]*pupil
	var gradients [parts]aligning.Round
	var losses [parts]float64
	for part := range pupils {
		pupils[part] = newPupil(shape, r)
		gradients[part] = aligning.NewRound(shape)
	}
	for step := range s.Steps {
		var drawn [lessonsEachStep]lesson
		for k := range drawn {
			drawn[k] = lessons[c.rng.IntN(len(lessons))]
		}
		err := parallel.Each(ctx, 0, parts, func(_ context.Context, _, part int) error {
			losses[part] = pupils[part].study(drawn[part*len(drawn)/parts:][:len(drawn)/parts], gradients[part])
			return nil
		})
		if err != nil {
			return err
		}
		for _, other := range gradients[1:] {
			floats.Add(gradients[0], other)
		}
		rate := s.Rate * (1 - float64(step)/float64(s.Steps))
		optimizer.Step(r, gradients[0], rate)
		floats.Scale(1-rate*s.Decay, r.Network())
		r[lattice.Extend] = min(0, r[lattice.Extend])
		r[lattice.Extend+1] = min(0, r[lattice.Extend+1])
		total += floats.Sum(losses[:]) / lessonsEachStep
		if every := max(1, s.Steps/reports); (step+1)%every == 0 {
			c.report(fmt.Sprintf("step %d of %d: a mean loss of %.4f a site", step+1, s.Steps, total/float64(every)))
			total = 0
		}
	}
	return nil
}

// study sets the gradient of the loss for each site, summed over some lessons, and returns that loss.
func (p *pupil) study(lessons []lesson, gradient aligning.Round) (loss float64) {
	clear(gradient)
	p.Start()
	for _, l := range lessons {
		loss += l.teach(p, gradient.Gaps(), 1/float64(l.sites()))
	}
	p.AddTo(gradient.Network())
	return loss
}
