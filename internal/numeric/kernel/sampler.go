package kernel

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

// Tally adds scale·rates[y]·after[y] to both first[y] and second[y].
func Tally(first, second, rates, after []float64, scale float64) {
	first, second, after = first[:len(rates)], second[:len(rates)], after[:len(rates)]
	if vectorized && len(rates)%4 == 0 {
		tallyVector(&first[0], &second[0], &rates[0], &after[0], &scale, len(rates)/4)
		return
	}
	for y, rate := range rates {
		flow := scale * rate * after[y]
		first[y] += flow
		second[y] += flow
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
