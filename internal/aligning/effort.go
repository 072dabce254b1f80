package aligning

import "slices"

// usualLength lies above the median, for the sake of families with many short reads.
func usualLength(all [][]byte) int {
	var lengths []int
	for _, letters := range all {
		lengths = append(lengths, len(letters))
	}
	slices.Sort(lengths)
	return lengths[len(lengths)*3/4]
}

// effort is how many sequences the core has, and with how many each other one is aligned.
type effort struct{ core, partners int }

// effortFor spends less on long sequences, whose conserved stretches leave less in doubt. More helps little on Rfam's
// large families.
func effortFor(length int) effort {
	const long = 700
	if length > long {
		return effort{core: 14, partners: 3}
	}
	return effort{core: 24, partners: 6}
}
