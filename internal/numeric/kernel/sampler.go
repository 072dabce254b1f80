package kernel

import "gonum.org/v1/gonum/floats"

// These kernels are the Gibbs sampler's own, and it uses no others. So a fault in one cannot make the sampler agree with
// mean field. Their vectors are plain lists of states.

// Retreat takes some vectors of 4 or of 16 states, one for each factor, back across a candidate jump:
//
//	dst[x] = after[x] + scale·(factor·Σ_y arrivals[y·states+x]·after[y] - rates[x]·after[x])
func Retreat(dst, after, rates, arrivals, factors []float64, scale float64) {
	states := 4
	if len(arrivals) > states*states {
		states = 16
	}
	size := states * len(factors)
	dst, after, rates, arrivals = dst[:size], after[:size], rates[:size], arrivals[:states*states]
	switch {
	case vectorized && states == 4:
		retreat4Vector(&dst[0], &after[0], &rates[0], &arrivals[0], &factors[0], &scale, len(factors))
	case wide:
		retreat16Wide(&dst[0], &after[0], &rates[0], &arrivals[0], &factors[0], &scale, len(factors))
	case vectorized:
		retreat16Vector(&dst[0], &after[0], &rates[0], &arrivals[0], &factors[0], &scale, len(factors))
	default:
		for i := range dst {
			x, sum := i%states, 0.0
			for y, value := range after[i-x:][:states] {
				sum += arrivals[y*states+x] * value
			}
			dst[i] = after[i] + scale*(factors[i/states]*sum-rates[i]*after[i])
		}
	}
}

// Candidate is a time at which some vectors of 4 or of 16 states may jump, one for each factor.
type Candidate struct {
	Before, After []float64 // the likelihoods of what follows, as Retreat relates them
	Rates         []float64
	Departures    []float64 // the transpose of Retreat's arrivals
	Factors       []float64
	Scale         float64
}

// Advance takes the posterior across a candidate jump, and sets total to its sum over the vectors. With w = law/before,
//
//	law[y] = after[y]·(w[y] + scale·(factor·Σ_x w[x]·departures[x·states+y] - rates[y]·w[y]))
//
// It adds the expected jumps, scale·factor·w[x]·departures[x·states+y]·after[y], to both first and second.
// spare is as long as law.
func (c *Candidate) Advance(law, total, first, second, spare []float64) {
	states, groups := len(total), len(c.Factors)
	size, cells := states*groups, states*states
	law, spare, first, second = law[:size], spare[:size], first[:cells], second[:cells]
	before, after, rates, departures := c.Before[:size], c.After[:size], c.Rates[:size], c.Departures[:cells]
	scalars := [2]float64{c.Scale, leastBefore}
	switch {
	case vectorized && states == 4:
		advance4Vector(&law[0], &total[0], &spare[0], &before[0], &after[0], &rates[0], &departures[0], &c.Factors[0], &scalars, groups)
		flow4Vector(&first[0], &second[0], &departures[0], &spare[0], &after[0], groups)
	case wide:
		advance16Wide(&law[0], &total[0], &spare[0], &before[0], &after[0], &rates[0], &departures[0], &c.Factors[0], &scalars, groups)
		flow16Wide(&first[0], &second[0], &departures[0], &spare[0], &after[0], groups)
	case vectorized:
		advance16Vector(&law[0], &total[0], &spare[0], &before[0], &after[0], &rates[0], &departures[0], &c.Factors[0], &scalars, groups)
		flow16Vector(&first[0], &second[0], &departures[0], &spare[0], &after[0], groups)
	default:
		c.advancePlain(law, total, first, second, spare)
	}
}

// leastBefore keeps a quotient finite where the likelihood is 0, and with it the posterior.
const leastBefore = 1e-300

func (c *Candidate) advancePlain(law, total, first, second, w []float64) {
	states := len(total)
	for i := range law {
		w[i] = law[i] / max(leastBefore, c.Before[i])
		law[i] = w[i] * (1 - c.Scale*c.Rates[i]) * c.After[i]
	}
	clear(total)
	for group, factor := range c.Factors {
		own, after := law[group*states:][:states], c.After[group*states:][:states]
		for x, share := range w[group*states:][:states] {
			scaled := c.Scale * factor * share
			for y, rate := range c.Departures[x*states:][:states] {
				flow := scaled * rate * after[y]
				own[y] += flow
				first[x*states+y] += flow
				second[x*states+y] += flow
			}
		}
		floats.Add(total, own)
	}
}

// Tally adds scale·values[y] to both first[y] and second[y].
func Tally(first, second, values []float64, scale float64) {
	first, second = first[:len(values)], second[:len(values)]
	if vectorized && len(values)%4 == 0 {
		tallyVector(&first[0], &second[0], &values[0], &scale, len(values)/4)
		return
	}
	for y, value := range values {
		first[y] += scale * value
		second[y] += scale * value
	}
}

// Join multiplies product by scale·message, state by state, and returns its new sum.
func Join(product, message []float64, scale float64) (sum float64) {
	message = message[:len(product)]
	if vectorized && len(product)%4 == 0 {
		var sums Lanes
		joinVector(&product[0], &message[0], &scale, &sums, len(product)/4)
		return Sum(&sums)
	}
	for x := range product {
		product[x] *= scale * message[x]
		sum += product[x]
	}
	return sum
}
