package align

import (
	"slices"

	"rnamf/internal/aligning"
	"rnamf/internal/model/census"
	"rnamf/internal/model/iupac"
	"rnamf/internal/screen"
	"rnamf/msa"
)

// aligner gives sequences without gaps their columns.
type aligner func(letters [][]byte) (*draft, error)

// onOneStrand turns the sequences whose words show the other strand, and aligns them. A remote one may show its strand only
// against the alignment, which is then made again. base holds any sequences that they are added to.
func onOneStrand(base [][]byte, sequences []msa.Sequence, align aligner) (*Result, error) {
	attempt := func(turned []bool) (*Result, error) {
		letters := lettersOf(sequences)
		for x := range letters {
			if turned[x] {
				letters[x] = iupac.ReverseComplement(letters[x])
			}
		}
		d, err := align(letters)
		if err != nil {
			return nil, err
		}
		return d.result(sequences, letters, turned)
	}
	strands := aligning.Strands(base, lettersOf(sequences))
	turned := turnedOf(strands, base == nil)
	r, err := attempt(turned)
	if err != nil {
		return nil, err
	}
	r.settleStrands(strands, turned)
	if again := turnedOf(strands, base == nil); !slices.Equal(again, turned) {
		r, err = attempt(again)
	}
	if err == nil {
		r.Unrelated = r.unrelatedRows()
	}
	return r, err
}

// turnedOf leaves a sequence whose strand is unknown as it came. So it does most of the others, if it may choose.
func turnedOf(strands []aligning.Strand, mayChoose bool) (turned []bool) {
	sum := aligning.Strand(0)
	for _, strand := range strands {
		sum += strand
	}
	odd := aligning.Opposite
	if mayChoose && sum < 0 {
		odd = aligning.Same
	}
	for _, strand := range strands {
		turned = append(turned, strand == odd)
	}
	return turned
}

// leastStrandGain is in nats, and was chosen on Rfam's families so that hardly any of their rows is turned.
const leastStrandGain = 6

// settleStrands holds each row of unknown strand against those whose strand is known.
func (r *Result) settleStrands(strands []aligning.Strand, turned []bool) {
	rows := census.RowsOf(r.Alignment)
	known, asAligned := slices.Clone(rows[:r.Kept]), aligning.Same
	for x, strand := range strands {
		if strand == aligning.Unknown {
			continue
		}
		known = append(known, rows[r.Kept+x])
		if turned[x] {
			asAligned = -strand
		} else {
			asAligned = strand
		}
	}
	family := screen.NewFamily(known)
	for x, strand := range strands {
		if strand != aligning.Unknown {
			continue
		}
		switch k := family.OfOther(rows[r.Kept+x]); {
		case k.Reverse > max(0, 2*k.Forward)+leastStrandGain:
			strands[x] = -asAligned
		case k.Forward > max(0, k.Reverse):
			strands[x] = asAligned
		}
	}
}
