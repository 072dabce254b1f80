package aligning

import "slices"

// entry is the probability that a site goes with the site at some place: in another sequence, or as its partner.
type entry struct {
	at int32
	p  float32
}

// sparse lists the entries of each site of a sequence, in the order of their places.
type sparse struct {
	ends    []int32 // of each site's entries, after a first 0
	entries []entry
}

func (s *sparse) reset() {
	s.ends = append(s.ends[:0], 0)
	s.entries = s.entries[:0]
}

func (s *sparse) add(at int, p float32) { s.entries = append(s.entries, entry{int32(at), p}) }
func (s *sparse) endSite()              { s.ends = append(s.ends, int32(len(s.entries))) }
func (s *sparse) sites() int            { return len(s.ends) - 1 }
func (s *sparse) of(site int) []entry   { return s.entries[s.ends[site]:s.ends[site+1]] }
func (s *sparse) clone() sparse         { return sparse{slices.Clone(s.ends), slices.Clone(s.entries)} }

// get returns 0 for a site or a place that is not there.
func (s *sparse) get(site, at int) float32 {
	if site < 0 || site >= s.sites() {
		return 0
	}
	for _, e := range s.of(site) {
		if int(e.at) == at {
			return e.p
		}
	}
	return 0
}

// transposed lists the entries by their places.
func (s *sparse) transposed(places int) sparse {
	ends := make([]int32, places+2)
	for _, e := range s.entries {
		ends[e.at+2]++
	}
	for at := range places {
		ends[at+2] += ends[at+1]
	}
	entries := make([]entry, len(s.entries))
	for site := range s.sites() {
		for _, e := range s.of(site) {
			entries[ends[e.at+1]] = entry{int32(site), e.p}
			ends[e.at+1]++
		}
	}
	return sparse{ends[:places+1], entries}
}

// tally sums what falls on each place, for one site at a time, and knows between which places that is.
type tally[T any] struct {
	sums      []T
	low, high int32
}

// reset is for a tally whose sums are all zero, as drain leaves them.
func (t *tally[T]) reset(places int) {
	if len(t.sums) < places {
		t.sums = make([]T, places)
	}
	t.low = int32(len(t.sums))
	t.high = 0
}

// reach must be told of each list of entries whose places are added to.
func (t *tally[T]) reach(entries []entry) {
	if len(entries) > 0 {
		t.low = min(t.low, entries[0].at)
		t.high = max(t.high, entries[len(entries)-1].at+1)
	}
}

// span returns the sums that may not be zero, and the place of the first.
func (t *tally[T]) span() (first int, sums []T) { return int(t.low), t.sums[t.low:max(t.low, t.high)] }

func (t *tally[T]) drain() {
	_, sums := t.span()
	clear(sums)
	t.reset(0)
}

// sharedColumns matches each site of one row with that of another in the same column.
func sharedColumns(first, second []int32) sparse {
	s := sparse{make([]int32, 1, len(first)+1), make([]entry, 0, len(first))}
	k := 0
	for _, column := range first {
		for k < len(second) && second[k] < column {
			k++
		}
		if k < len(second) && second[k] == column {
			s.add(k, 1)
		}
		s.endSite()
	}
	return s
}
