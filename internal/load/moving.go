package load

import (
	"bytes"

	"rnamf/internal/format/pairing"
	"rnamf/internal/format/textio"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// movedStructure lays the given structure on a new alignment of the rows. keptColumns is nil unless they kept theirs.
func (p *Inputs) movedStructure(to *msa.Alignment, keptColumns []int) rnamodel.Structure {
	moved, lost := movePairs(p.Structure, p.movesOr(keptColumns, to), to.Columns())
	if lost > 0 {
		p.log.warn("The given structure moves with its bases, and loses %d of its %s: most rows no longer have those in the "+
			"same two columns.", lost, textio.Count(len(p.Structure.Pairs()), "pair", "pairs"))
	}
	return moved
}

func (p *Inputs) movesOr(keptColumns []int, to *msa.Alignment) [][]int {
	if keptColumns == nil {
		return p.movesTo(to)
	}
	return [][]int{keptColumns}
}

func movePairs(s rnamodel.Structure, moves [][]int, width int) (moved rnamodel.Structure, lost int) {
	moved = pairing.Open(width)
	for _, pair := range s.Pairs() {
		next, isAgreed := agreedPlace(pair, moves)
		if !isAgreed || moved[next.Five] != pairing.Unpaired || moved[next.Three] != pairing.Unpaired {
			lost++
			continue
		}
		moved[next.Five], moved[next.Three] = next.Three, next.Five
	}
	return moved, lost
}

const noBase = -1

// movesTo returns the new column of each old one, for each row that the structure is of. A row that was turned has none.
func (p *Inputs) movesTo(to *msa.Alignment) (moves [][]int) {
	withoutGaps := func(row []byte) []byte { return bytes.ReplaceAll(row, []byte{msa.Gap}, nil) }
	for row, s := range p.Alignment.Sequences {
		after := to.Sequences[row].Bases
		if p.owner != "" && p.owner != s.Name || !bytes.Equal(withoutGaps(s.Bases), withoutGaps(after)) {
			continue
		}
		move, next := make([]int, len(s.Bases)), 0
		for column, letter := range s.Bases {
			move[column] = noBase
			if letter != msa.Gap {
				move[column] = next + bytes.IndexByte(after[next:], letter)
				next = move[column] + 1
			}
		}
		moves = append(moves, move)
	}
	return moves
}

// agreedPlace returns the columns that more than half of the rows with both bases move a pair to.
func agreedPlace(pair rnamodel.Pair, moves [][]int) (place rnamodel.Pair, isAgreed bool) {
	votes, voters := map[rnamodel.Pair]int{}, 0
	for _, move := range moves {
		next := rnamodel.Pair{Five: move[pair.Five], Three: move[pair.Three]}
		if next.Five == noBase || next.Three == noBase {
			continue
		}
		voters++
		votes[next]++
		if votes[next] > votes[place] {
			place = next
		}
	}
	return place, 2*votes[place] > voters
}
