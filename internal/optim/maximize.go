package optim

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// SettledGain returns the gain, made or still expected, below which a search usually stops. On a large tree it allows
// each coordinate to be about a fiftieth of a standard error off.
func SettledGain(at *Point) float64 { return max(0.01, 2e-4*float64(len(at.X)-100)) }

// longestFirstStep bounds a climb's first step, in standard errors, as the curvature is known only near its start.
const longestFirstStep = 30

// climb is one run of gonum's L-BFGS, in the coordinates of a metric.
type climb struct {
	*Objective
	ctx    context.Context
	metric *Metric
	start  *Point
	gain   float64
	// unit is the size in z of a step of 1, which is the optimiser's first. It makes that a Newton step.
	unit float64

	best, last   *Point // last is nil after a refusal
	lastVisited  []float64
	lastGradient []float64 // in x as the climb has it, not folded or bent
	visited      []visit   // the points that the optimiser moved to
	err          error
}

type visit struct {
	z, gradient []float64
	value       float64
}

// expected returns the gain of a Newton step.
func (v visit) expected() float64 { return floats.Dot(v.gradient, v.gradient) / 2 }

func (c *climb) visit(u []float64) {
	if c.err != nil || slices.Equal(u, c.lastVisited) {
		return
	}
	copy(c.lastVisited, u)
	straight := c.metric.move(u)
	floats.AddScaledTo(straight, c.start.X, c.unit, straight)
	x := c.metric.ridge.bend(c.start.X, straight)
	if c.last, c.err = c.At(c.ctx, x); errors.Is(c.err, ErrRefused) {
		c.err = nil // the line search will shorten the step
	}
	if c.last == nil {
		return
	}
	_, signs := fold(x)
	c.lastGradient = c.metric.ridge.pull(straight, floats.MulTo(signs, signs, c.last.Gradient))
	if c.last.Value > c.best.Value {
		c.best = c.last
	}
}

func (c *climb) problem() optimize.Problem {
	return optimize.Problem{
		Func: func(u []float64) float64 {
			if c.visit(u); c.last == nil {
				return math.Inf(1)
			}
			return -c.last.Value
		},
		Grad: func(gradient, u []float64) {
			clear(gradient)
			if c.visit(u); c.last != nil {
				floats.ScaleTo(gradient, -c.unit, c.metric.whiten(c.lastGradient))
			}
		},
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, c.err },
	}
}

// Init implements optimize.Converger.
func (c *climb) Init(int) {}

// Converged implements optimize.Converger. A climb ends when the gradient promises little, or several steps
// have given little.
func (c *climb) Converged(at *optimize.Location) optimize.Status {
	const window = 4
	now := visit{z: slices.Clone(at.X), gradient: slices.Clone(at.Gradient), value: -at.F}
	floats.Scale(c.unit, now.z)
	floats.Scale(-1/c.unit, now.gradient)
	c.visited = append(c.visited, now)
	n := len(c.visited)
	expected := now.expected()
	// Where the last step gained more than the metric promised, so may the next. A rough climb need not wait for that,
	// unless it is on a narrow ridge.
	if n > 1 && (c.gain <= SettledGain(c.start) || c.metric.ridge != nil) {
		last := c.visited[n-2]
		expected *= max(1, 2*(now.value-last.value)/last.expected()-1)
	}
	switch {
	case expected < c.gain/2:
		return optimize.GradientThreshold
	case n > window && now.value-c.visited[n-1-window].value < c.gain:
		return optimize.FunctionConvergence
	}
	return optimize.NotTerminated
}

func (c *climb) secants() []secant {
	var secants []secant
	for i := 1; i < len(c.visited); i++ {
		from, to := c.visited[i-1], c.visited[i]
		secants = append(secants, secant{
			step: floats.SubTo(make([]float64, len(to.z)), to.z, from.z),
			fall: floats.SubTo(make([]float64, len(to.z)), from.gradient, to.gradient),
		})
	}
	return secants
}

// Climb takes up to some steps uphill, and teaches the metric what they showed. It returns the best point that it
// saw, and whether less than gain is left to be had.
func (o *Objective) Climb(ctx context.Context, start *Point, m *Metric, steps int, gain float64) (*Point, bool, error) {
	_, expected := m.Polish(start)
	if expected < gain/2 {
		return start, true, nil
	}
	c := &climb{
		Objective: o, ctx: ctx, metric: m, start: start, gain: gain, unit: min(longestFirstStep, math.Sqrt(2*expected)),
		best: start, last: start, lastGradient: m.ridge.pull(start.X, start.Gradient),
		lastVisited: make([]float64, len(start.X)+1),
	}
	settings := &optimize.Settings{Converger: c, MajorIterations: steps + 1, FuncEvaluations: 2*steps + 10}
	result, err := optimize.Minimize(c.problem(), slices.Clone(c.lastVisited), settings, &optimize.LBFGS{Store: 30})
	if c.err != nil {
		return nil, false, c.err
	}
	m.learn(c.secants())
	if err != nil || result.Status.Early() {
		// A line search fails at the noise of the bound. Having gained nothing there, or at a limit, is an end too.
		return c.best, c.best.Value-start.Value < gain, nil
	}
	return c.best, true, nil
}

// Maximize climbs an exact model in rounds, measuring the curvature afresh for each. It returns the last metric too.
func (o *Objective) Maximize(ctx context.Context, at *Point) (best *Point, m *Metric, converged bool, err error) {
	// Curvature that was measured far from the optimum soon goes stale, so the first rounds are short.
	for _, steps := range []int{3, 6, 20, 40, 60, 60, 60, 60, 60, 60, 60, 60} {
		m = o.MetricAt(at)
		best, converged, err = o.Climb(ctx, at, m, steps, SettledGain(at))
		if err != nil || converged && best.Value-at.Value < trustedGain*SettledGain(at) {
			return best, m, converged, err
		}
		at = best
	}
	return best, m, false, nil
}

// trustedGain is the most that a round may gain while its metric still holds at the end, in units of SettledGain.
const trustedGain = 1000
