package rna

import (
	"math"
	"math/bits"
	"slices"
)

// mostPlainCells is the nodes times columns up to which results are held as float32. Beyond it they take half
// the room, and keep a relative accuracy of 1 in 4,000.
const mostPlainCells = 10_000_000

// numbers is a list of values that are not negative.
type numbers struct {
	Compact bool
	Plain   []float32
	Short   []uint16 // the 5 low bits of a float32's shifted exponent, and 11 of its fraction
}

const (
	droppedBits = 12
	shortShift  = (127 - 22) << 11 // puts the range at 2⁻²² to 2¹⁰
)

func (n *numbers) add(values ...float32) {
	if !n.Compact {
		n.Plain = append(n.Plain, values...)
		return
	}
	for _, v := range values {
		n.Short = append(n.Short, uint16(min(max(shorten(v), 0), math.MaxUint16)))
	}
}

func shorten(v float32) int32 {
	return (int32(math.Float32bits(v))+1<<(droppedBits-1))>>droppedBits - shortShift
}

// A compact distribution of bases leaves out its largest value. The other three lie between 2⁻¹⁷ and 1/2, or count as 0.
// That frees the top bit of each, and those of the first two say which was left out.
const (
	lesserShift = 5<<11 + 1
	lesserMask  = 1<<15 - 1
)

// addProbs adds a distribution, which probs gives back.
func (n *numbers) addProbs(probs []float32) {
	if !n.Compact || len(probs) != len(Bases{}) {
		n.add(probs...)
		return
	}
	best := argmax(probs)
	for i := range 3 {
		code := min(max(shorten(probs[(best+1+i)%4])-lesserShift, 0), lesserMask)
		n.Short = append(n.Short, uint16(code)|uint16(best>>i)<<15)
	}
}

func (n *numbers) compactBases(dst *Bases, row int) {
	codes := (*[3]uint16)(n.Short[3*row:])
	best, rest := int(codes[0]>>15|codes[1]>>15<<1), float32(1)
	for i, code := range codes {
		code &= lesserMask
		p := expand(code + lesserShift*min(code, 1))
		dst[(best+1+i)&3] = p
		rest -= p
	}
	dst[best&3] = rest
}

func expand(code uint16) float32 {
	isPositive := uint32(-int32(code) >> 31) // all bits or none, as a branch here would mispredict
	return math.Float32frombits((uint32(code) + shortShift) << droppedBits & isPositive)
}

func (n *numbers) at(i int) float32 {
	if n.Compact {
		return expand(n.Short[i])
	}
	return n.Plain[i]
}

// row fills dst with a row of its length.
func (n *numbers) row(dst []float32, row int) {
	if !n.Compact {
		for i, v := range n.Plain[row*len(dst):][:len(dst)] { // for so few, quicker than copy
			dst[i] = v
		}
		return
	}
	for i, code := range n.Short[row*len(dst):][:len(dst)] {
		dst[i] = expand(code)
	}
}

// probs is row for probabilities, which sum to 1 however they were rounded.
func (n *numbers) probs(dst []float32, row int) {
	if n.Compact && len(dst) == len(Bases{}) {
		n.compactBases((*Bases)(dst), row)
		return
	}
	if n.row(dst, row); n.Compact {
		var total float32
		for _, p := range dst {
			total += p
		}
		scale := 1 / total
		for i := range dst {
			dst[i] *= scale
		}
	}
}

// take returns a copy with no spare room, and empties n to be filled again.
func (n *numbers) take() numbers {
	taken := numbers{n.Compact, slices.Clone(n.Plain), slices.Clone(n.Short)}
	n.Plain = n.Plain[:0]
	n.Short = n.Short[:0]
	return taken
}

// someRows holds distributions for some of the nodes.
type someRows struct {
	Values numbers
	Blocks []block
	Rows   int32
}

// block describes 32 nodes.
type block struct {
	Has    uint32
	Before int32 // rows
}

// add takes the nodes in order, each with its distributions over some states.
func (s *someRows) add(node, states int, values []float32) {
	for len(s.Blocks) <= node/32 {
		s.Blocks = append(s.Blocks, block{Before: s.Rows})
	}
	s.Blocks[node/32].Has |= 1 << (node % 32)
	s.Rows++
	for ; len(values) > 0; values = values[states:] {
		s.Values.addProbs(values[:states])
	}
}

func (s *someRows) find(node int) (row int, found bool) {
	if node>>5 >= len(s.Blocks) {
		return 0, false
	}
	b, bit := s.Blocks[node>>5], uint32(1)<<(node&31)
	return int(b.Before) + bits.OnesCount32(b.Has&(bit-1)), b.Has&bit != 0
}

func (s *someRows) take() someRows {
	taken := someRows{s.Values.take(), slices.Clone(s.Blocks), s.Rows}
	s.Blocks = s.Blocks[:0]
	s.Rows = 0
	return taken
}

// marginals holds a distribution for each node. Of a state that is certain, as at most tips, it holds only the name.
type marginals struct {
	Best      []uint8
	Uncertain someRows
}

// leastDoubt is the chance of another state below which a compact list takes the likeliest for certain.
const leastDoubt = 5e-5

func (l *marginals) add(probs []float32) {
	best := argmax(probs)
	if probs[best] < 1 && (!l.Uncertain.Values.Compact || probs[best] < 1-leastDoubt) {
		l.Uncertain.add(len(l.Best), len(probs), probs)
	}
	l.Best = append(l.Best, uint8(best))
}

// get needs a dst of zeros.
func (l *marginals) get(dst []float32, node int) {
	if row, found := l.Uncertain.find(node); found {
		l.Uncertain.Values.probs(dst, row)
	} else {
		dst[l.Best[node]] = 1
	}
}

// pair is get for a pair. It may return the list's own memory, and otherwise fills spare.
func (l *marginals) pair(spare *PairStates, node int) *PairStates {
	if row, found := l.Uncertain.find(node); found && !l.Uncertain.Values.Compact {
		return (*PairStates)(l.Uncertain.Values.Plain[row*len(spare):])
	}
	l.get(spare[:], node)
	return spare
}

func (l *marginals) take() marginals {
	taken := marginals{slices.Clone(l.Best), l.Uncertain.take()}
	l.Best = l.Best[:0]
	return taken
}

// changeList holds the changes of a pair, in the order of their branches.
type changeList struct {
	Cells    []uint8 // of the pair's counts
	Expected numbers
	Branches []uint8 // each within its run
	Ends     []int32 // of each run of branches
}

const branchesInRun = 256

func (l *changeList) add(branch int, cell uint8, expected float32) {
	for len(l.Ends) <= branch/branchesInRun {
		l.Ends = append(l.Ends, int32(len(l.Cells)))
	}
	l.Ends[branch/branchesInRun]++
	l.Branches = append(l.Branches, uint8(branch%branchesInRun))
	l.Cells = append(l.Cells, cell)
	l.Expected.add(expected)
}

func (l *changeList) on(branch int) []Change {
	run, within, start := branch/branchesInRun, uint8(branch%branchesInRun), 0
	if run >= len(l.Ends) {
		return nil
	}
	if run > 0 {
		start = int(l.Ends[run-1])
	}
	skipped, _ := slices.BinarySearch(l.Branches[start:l.Ends[run]], within)
	first := start + skipped
	end := first
	for end < int(l.Ends[run]) && l.Branches[end] == within {
		end++
	}
	changes := make([]Change, end-first)
	for i := range changes {
		changes[i] = changeAt(int(l.Cells[first+i]))
		changes[i].Expected = l.Expected.at(first + i)
	}
	return changes
}

func (l *changeList) take() changeList {
	taken := changeList{slices.Clone(l.Cells), l.Expected.take(), slices.Clone(l.Branches), slices.Clone(l.Ends)}
	l.Cells = l.Cells[:0]
	l.Branches = l.Branches[:0]
	l.Ends = l.Ends[:0]
	return taken
}
