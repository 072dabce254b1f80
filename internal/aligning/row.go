package aligning

import (
	"bytes"

	"rnamf/msa"
)

// Row is where the bases of a sequence stand.
type Row struct {
	Columns []int32
	// Probabilities is for each base the mean of its matches with the others in its column. Align and Add
	// turn that into its confidence.
	Probabilities []float32
	IsPlaced      bool // it is not of the core
}

// Width returns the columns that some rows take up.
func Width(rows []Row) (width int) {
	for _, row := range rows {
		if len(row.Columns) > 0 {
			width = max(width, int(row.Columns[len(row.Columns)-1])+1)
		}
	}
	return width
}

// Spell returns a sequence's letters in their columns, with gaps between.
func Spell(letters []byte, columns []int32, width int) []byte {
	row := bytes.Repeat([]byte{msa.Gap}, width)
	for site, column := range columns {
		row[column] = letters[site]
	}
	return row
}

// ColumnsOf is the reverse of Spell.
func ColumnsOf(row []byte) (columns []int32) {
	for column, letter := range row {
		if letter != msa.Gap {
			columns = append(columns, int32(column))
		}
	}
	return columns
}

func move(columns, to []int32) {
	for site, column := range columns {
		columns[site] = to[column]
	}
}
