package aligning

// mostInserted is the share of the rows up to which a column counts as an insertion.
const mostInserted = 0.25

// pack lets the insertions between two well-filled columns share columns, as in Rfam's alignments. Bases that were in one
// column stay so. Each such group moves as far left as its rows allow. Flanks are left apart.
func pack(rows []Row) {
	holders := make([][]int, Width(rows)) // the rows with a base in each column
	for x, row := range rows {
		for _, column := range row.Columns {
			holders[column] = append(holders[column], x)
		}
	}
	isInsert := func(column int) bool { return float64(len(holders[column])) <= mostInserted*float64(len(rows)) }
	lastFilled := len(holders) - 1
	for lastFilled > 0 && isInsert(lastFilled) {
		lastFilled--
	}
	places, free := make([]int32, len(holders)), make([]int32, len(rows)) // free is each row's first open column
	var first, end int32                                                  // of the insertions in hand, and of all so far
	for column, these := range holders {
		place := end
		if isInsert(column) && first > 0 && column < lastFilled {
			place = first
			for _, x := range these {
				place = max(place, free[x])
			}
		} else if !isInsert(column) {
			first = place + 1
		}
		for _, x := range these {
			free[x] = place + 1
		}
		places[column] = place
		end = max(end, place+1)
	}
	for _, row := range rows {
		move(row.Columns, places)
	}
}
