package exact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/internal/solver/plan"
)

type place struct {
	point int
	time  float64
}

// solution works expectations out on demand, for all components at once, and remembers them.
type solution struct {
	*process
	below [][]float64 // ρ at the end of each piece
	above [][]float64 // α at its start

	marginals  map[place][][]float64
	statistics map[int][]branching.Statistics // by branch, then component
	byParents  [][]branching.Statistics       // of the branch detailed alone, since they are large
	detailed   int
}

func (s *solution) split(joint []float64) [][]float64 {
	marginals := make([][]float64, len(s.members))
	for c := range marginals {
		marginals[c] = s.Partition.Marginal(nil, c, joint)
	}
	return marginals
}

func (s *solution) Marginal(dst []float64, component, branch int, position float64) []float64 {
	p, time, atPoint := s.Locate(branch, position)
	point := &s.Points[p]
	if atPoint {
		time = point.End
	}
	key := place{p, time}
	if s.marginals[key] == nil {
		alpha, rho := slices.Clone(s.above[p]), slices.Clone(s.below[p])
		s.carry(alpha, point, time-point.Start, tipward)
		s.carry(rho, point, point.End-time, rootward)
		floats.Mul(alpha, rho)
		floats.Scale(1/floats.Sum(alpha), alpha)
		s.marginals[key] = s.split(alpha)
	}
	return append(dst[:0], s.marginals[key][component]...)
}

func (s *solution) AddStatistics(sum branching.Statistics, component, branch int) {
	if s.statistics[branch] == nil {
		s.detail(branch)
	}
	sum.Add(1, s.statistics[branch][component])
}

func (s *solution) StatisticsByParents(component, branch int) []branching.Statistics {
	if s.detailed != branch {
		s.detail(branch)
	}
	all := s.Network.Components[component].NewStatisticsByParents()
	for u, stats := range s.byParents[component] {
		all[u].Add(1, stats)
	}
	return all
}

func (s *solution) detail(branch int) {
	s.detailed, s.byParents, s.statistics[branch] = branch, nil, nil
	for _, c := range s.Network.Components {
		s.byParents = append(s.byParents, c.NewStatisticsByParents())
	}
	first, end := s.Range(branch)
	for p := max(1, first); p < end; p++ {
		point := &s.Points[p]
		if count, mean := s.strides(point.Length()); count > 0 {
			s.addStrides(slices.Clone(s.above[p]), s.below[p], point, count, mean)
		}
		if jump := point.Jump; jump != nil {
			size := int32(len(s.Network.Components[jump.Component].States))
			for x, mass := range s.arrival(p) {
				s.byParents[jump.Component][s.members[jump.Component].row[x]/size].Counts[jump.From*int(size)+jump.To] += mass
			}
		}
	}
	for _, all := range s.byParents {
		total := branching.NewStatistics(len(all[0].Dwell))
		for _, stats := range all {
			total.Add(1, stats)
		}
		s.statistics[branch] = append(s.statistics[branch], total)
	}
}

// addStrides adds the statistics of some strides and moves alpha past them. It halves the range, so that
// only a logarithmic number of ρ vectors is kept.
func (s *solution) addStrides(alpha, rho []float64, point *plan.Point, count int, mean float64) {
	if count == 1 {
		s.addStride(alpha, slices.Clone(rho), point.Held, mean)
		return
	}
	middle := slices.Clone(rho)
	s.carry(middle, point, float64(count/2)*mean/s.rate, rootward)
	s.addStrides(alpha, middle, point, count-count/2, mean)
	s.addStrides(alpha, rho, point, count/2, mean)
}

// addStride uses ∫α(x)ρ(y)dt = Σ Poisson(n+m+1) αPⁿ(x) Pᵐρ(y) / rate.
func (s *solution) addStride(alpha, rho []float64, held []int, mean float64) {
	var powers [][]float64
	s.series(rho, held, mean, rootward, func(power []float64) { powers = append(powers, slices.Clone(power)) })
	poisson := []float64{math.Exp(-mean) / floats.Dot(alpha, rho)}
	for n := range powers {
		poisson = append(poisson, poisson[n]*mean/float64(n+1))
	}
	n, later := 0, rho
	s.series(alpha, held, mean, tipward, func(earlier []float64) {
		if n++; n > len(powers) {
			return
		}
		clear(later)
		for m, weight := range poisson[n:] {
			floats.AddScaled(later, weight, powers[m])
		}
		s.addFlows(earlier, later, held)
	})
	floats.Scale(1/floats.Max(alpha), alpha)
}

func (s *solution) addFlows(earlier, later []float64, held []int) {
	for c, m := range s.members {
		all, free := s.byParents[c], !slices.Contains(held, c)
		size := int32(len(all[0].Dwell))
		for x, row := range m.row {
			if earlier[x] == 0 {
				continue
			}
			stats, from := &all[row/size], row%size
			stats.Dwell[from] += earlier[x] * later[x] / s.rate
			for k := 0; free && k < len(m.moves[row]); k++ {
				mv := m.moves[row][k]
				stats.Counts[from*size+mv.to] += earlier[x] * mv.chance * later[x+int(mv.shift)]
			}
		}
	}
}
