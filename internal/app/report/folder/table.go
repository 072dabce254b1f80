package folder

import (
	"compress/gzip"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strconv"

	"rnamf/internal/app/report"
	"rnamf/rnamodel"
)

// Row is a line of one of our tables.
type Row struct{ header, cells []string }

// Text returns a cell, or nothing if there is no such column.
func (r Row) Text(column string) string {
	if i := slices.Index(r.header, column); i >= 0 {
		return report.Unguard(r.cells[i])
	}
	return ""
}

// Number returns a cell as a number.
func (r Row) Number(column string) float64 {
	x, _ := strconv.ParseFloat(r.Text(column), 64) // a damaged cell shows as 0
	return x
}

// pair returns the sites of a row, counted from 0.
func (r Row) pair() rnamodel.Pair {
	return rnamodel.Pair{Five: int(r.Number("site5")) - 1, Three: int(r.Number("site3")) - 1}
}

// readRows shows each row of a table in turn. Its cells last only until the next.
func readRows(dir fs.FS, name string, visit func(Row)) (err error) {
	file, err := openTable(dir, name)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	header, err := reader.Read()
	reader.ReuseRecord = true
	for err == nil {
		var cells []string
		cells, err = reader.Read()
		if err == nil {
			visit(Row{header, cells})
		}
	}
	if !errors.Is(err, io.EOF) {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// openTable opens a table of a folder of results, which may be gzipped.
func openTable(dir fs.FS, name string) (io.ReadCloser, error) {
	plain, err := dir.Open(name)
	if !errors.Is(err, fs.ErrNotExist) {
		return plain, err
	}
	packed, packedErr := dir.Open(name + ".gz")
	if packedErr != nil {
		return nil, err
	}
	unpacker, err := gzip.NewReader(packed)
	if err != nil {
		return nil, errors.Join(err, packed.Close())
	}
	return struct {
		io.Reader
		io.Closer
	}{unpacker, packed}, nil
}

// Rows returns those of a table.
func (f *Folder) Rows(name string) (rows []Row, isThere bool) {
	return f.someRows(name, func(string) bool { return true })
}

// RowsOf returns those whose first cell names a node.
func (f *Folder) RowsOf(node, name string) (rows []Row, isThere bool) {
	return f.someRows(name, func(first string) bool { return first == node })
}

func (f *Folder) someRows(name string, keep func(first string) bool) (rows []Row, isThere bool) {
	isThere = f.eachRow(name, func(r Row) {
		if keep(report.Unguard(r.cells[0])) {
			rows = append(rows, Row{r.header, slices.Clone(r.cells)})
		}
	})
	return rows, isThere
}

func (f *Folder) eachRow(name string, visit func(Row)) (isThere bool) {
	return f.note(name, readRows(f, name, visit))
}
