// Package ode integrates linear equations with non-negative solutions by the embedded Runge-Kutta 5(4)
// pair of Dormand and Prince (1980).
package ode

import (
	"errors"
	"math"
)

// ErrStiff reports that an interval needs more steps than is reasonable.
var ErrStiff = errors.New("the equations are too stiff")

const (
	maxSteps = 2_000_000
	// floor is the share of the largest entry below which an entry's relative error no longer counts.
	floor = 1e-10
)

// System gives the derivative of y at time t.
type System interface {
	Derive(dy, y []float64, t float64)
}

// Stepper carries a step size from one interval to the next, and holds working memory.
type Stepper struct {
	Tolerance float64 // relative error of a step; 0 takes each interval in one step, unchecked
	step      float64
	k         [7][]float64
	trial     []float64
	ready     bool // k[0] is the derivative at the current point
}

// Restart forgets the last interval. Call it when y or the system changes.
func (s *Stepper) Restart(size int) {
	if cap(s.trial) < size {
		s.trial = make([]float64, size)
		for i := range s.k {
			s.k[i] = make([]float64, size)
		}
	}
	s.step, s.ready = math.Inf(1), false
}

// Advance moves y from one time to another, in either direction. To stay in range it may divide y by
// a factor, whose logarithm it returns.
func (s *Stepper) Advance(f System, y []float64, from, to float64) (logScale float64, err error) {
	if !s.ready {
		f.Derive(s.k[0][:len(y)], y, from)
		s.ready = true
	}
	for steps := 0; from != to; steps++ {
		if steps == maxSteps {
			return 0, ErrStiff
		}
		h, end := to-from, to
		if s.step < math.Abs(h) {
			h = math.Copysign(s.step, h)
			end = from + h
		}
		excess, largest := s.try(f, y, from, h)
		if !(excess <= 1) {
			s.step = math.Abs(h) * 0.2
			if excess < 1000 {
				s.step = math.Abs(h) * 0.9 * math.Pow(excess, -0.2)
			}
			continue
		}
		if end != to { // a step cut short by the interval says little about the next
			s.step *= min(5, 0.9*math.Pow(excess, -0.2))
		}
		scale := 1.0
		if largest > 0 && (largest > 1e20 || largest < 1e-20) {
			scale = 1 / largest
			logScale += math.Log(largest)
		}
		for i := range y {
			y[i], s.k[0][i] = s.trial[i]*scale, s.k[6][i]*scale
		}
		from = end
	}
	return logScale, nil
}

// try takes one step into s.trial. It returns the error as a multiple of the tolerance, and the largest entry.
func (s *Stepper) try(f System, y []float64, t, h float64) (excess, largest float64) {
	n := len(y)
	k1, k2, k3, k4, k5, k6, k7, z := s.k[0][:n], s.k[1][:n], s.k[2][:n], s.k[3][:n], s.k[4][:n], s.k[5][:n], s.k[6][:n], s.trial[:n]
	for i := range y {
		z[i] = y[i] + h*(1./5*k1[i])
	}
	f.Derive(k2, z, t+h/5)
	for i := range y {
		z[i] = y[i] + h*(3./40*k1[i]+9./40*k2[i])
	}
	f.Derive(k3, z, t+h*0.3)
	for i := range y {
		z[i] = y[i] + h*(44./45*k1[i]-56./15*k2[i]+32./9*k3[i])
	}
	f.Derive(k4, z, t+h*0.8)
	for i := range y {
		z[i] = y[i] + h*(19372./6561*k1[i]-25360./2187*k2[i]+64448./6561*k3[i]-212./729*k4[i])
	}
	f.Derive(k5, z, t+h*(8./9))
	for i := range y {
		z[i] = y[i] + h*(9017./3168*k1[i]-355./33*k2[i]+46732./5247*k3[i]+49./176*k4[i]-5103./18656*k5[i])
	}
	f.Derive(k6, z, t+h)
	for i := range y {
		z[i] = y[i] + h*(35./384*k1[i]+500./1113*k3[i]+125./192*k4[i]-2187./6784*k5[i]+11./84*k6[i])
		largest = max(largest, math.Abs(z[i]))
	}
	f.Derive(k7, z, t+h)
	if s.Tolerance == 0 || largest == 0 {
		return 0, largest
	}
	for i := range y {
		e := h * (71./57600*k1[i] - 71./16695*k3[i] + 71./1920*k4[i] - 17253./339200*k5[i] + 22./525*k6[i] - 1./40*k7[i])
		excess = max(excess, math.Abs(e)/(math.Abs(z[i])+floor*largest))
	}
	return excess / s.Tolerance, largest
}
