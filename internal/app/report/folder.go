package report

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strconv"
)

// row is a line of one of our tables.
type row struct{ header, cells []string }

func (r row) text(column string) string {
	if i := slices.Index(r.header, column); i >= 0 {
		return unguard(r.cells[i])
	}
	return ""
}

func (r row) number(column string) float64 {
	x, _ := strconv.ParseFloat(r.text(column), 64) // a damaged cell shows as 0
	return x
}

// readRows returns the rows of a table that keep accepts.
func readRows(dir fs.FS, name string, keep func(first string) bool) (rows []row, err error) {
	file, err := openTable(dir, name)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	header, err := reader.Read()
	for err == nil {
		var cells []string
		if cells, err = reader.Read(); err == nil && keep(unguard(cells[0])) {
			rows = append(rows, row{header, cells})
		}
	}
	if !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return rows, nil
}

// folder is results as a command wrote them, perhaps with files left out.
type folder struct {
	fs.FS
	Structure string   `json:"structure"`
	Tested    *int     `json:"pairs_tested"` // by support
	SurePairs *int     `json:"sure_pairs"`   // by fold
	Warnings  []string `json:"warnings"`

	lacking []string
	err     error
}

// note reports whether a file was read. One that is not there is no error.
func (f *folder) note(name string, err error) bool {
	if errors.Is(err, fs.ErrNotExist) {
		f.lacking = append(f.lacking, name)
	} else {
		f.err = errors.Join(f.err, err)
	}
	return err == nil
}

func (f *folder) rows(name string, keep func(first string) bool) (rows []row, isThere bool) {
	rows, err := readRows(f, name, keep)
	return rows, f.note(name, err)
}

func everyRow(string) bool { return true }
