package files

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"rnamf/internal/app/outdir"
)

var errNotFinite = errors.New("a result is not a finite number")

// table writes tab-separated rows. It formats numbers itself, since they run to millions.
type table struct {
	w      io.Writer
	buffer []byte
	err    error
}

func tableFile(name, header string, rows func(*table)) outdir.File {
	return outdir.File{Name: name, Write: func(w io.Writer) error {
		t := &table{w: w, buffer: []byte(strings.ReplaceAll(header, " ", "\t") + "\n")}
		rows(t)
		t.flush()
		return t.err
	}}
}

// cell adds text that needs no quoting, or has had it.
func (t *table) cell(text string) *table {
	t.buffer = append(append(t.buffer, text...), '\t')
	return t
}

func (t *table) letter(c byte) *table {
	t.buffer = append(t.buffer, c, '\t')
	return t
}

func (t *table) whole(n int) *table {
	if n < 0 || n >= len(wholeCells) {
		t.buffer = append(strconv.AppendInt(t.buffer, int64(n), 10), '\t')
		return t
	}
	cell := wholeCells[n]
	t.buffer = binary.LittleEndian.AppendUint64(t.buffer, cell)[:len(t.buffer)+(bits.Len64(cell)+7)/8]
	return t
}

// wholeCells holds the usual numbers of sites as text with a tab, first digit lowest.
var wholeCells = func() (cells [4096]uint64) {
	for n := range uint64(len(cells)) {
		cells[n] = '\t'
		for rest := n; rest > 0 || cells[n] == '\t'; rest /= 10 {
			cells[n] = cells[n]<<8 | ('0' + rest%10)
		}
	}
	return cells
}()

func (t *table) truth(b bool) *table { return t.cell(strconv.FormatBool(b)) }

// number adds a value to 7 significant digits.
func (t *table) number(x float64) *table { return t.digits(x, 7) }

// optional adds an empty cell for nil.
func (t *table) optional(x *float64, digits int) *table {
	if x == nil {
		return t.cell("")
	}
	return t.digits(*x, digits)
}

// exact adds a value in full.
func (t *table) exact(x float64) *table { return t.digits(x, -1) }

func (t *table) digits(x float64, digits int) *table {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		t.err = errNotFinite
	}
	t.buffer = append(strconv.AppendFloat(t.buffer, x, 'g', digits, 64), '\t')
	return t
}

// threeDigits holds 000 to 999 as text, first digit lowest.
var threeDigits = func() (table [1000]uint32) {
	for n := range uint32(1000) {
		table[n] = ('0' + n/100) | ('0'+n/10%10)<<8 | ('0'+n%10)<<16
	}
	return table
}()

// probabilities adds values to 5 decimals. Each makes exactly one 8-byte word with its tab.
func (t *table) probabilities(values ...float32) *table {
	start := len(t.buffer)
	t.buffer = slices.Grow(t.buffer, 8*len(values))[:start+8*len(values)]
	cells := t.buffer[start:]
	for i, p := range values {
		if !(p >= 0 && p < 1.001) {
			t.err, p = errNotFinite, 0
		}
		n := uint32(float64(p)*1e5 + 0.5)
		n = min(n, 1e5)
		high, low := uint64(threeDigits[n/1000]), uint64(threeDigits[n%1000])
		binary.LittleEndian.PutUint64(cells[8*i:], high&0xff|'.'<<8|high>>8<<16|low<<32|'\t'<<56)
	}
	return t
}

func (t *table) end() {
	const bufferBytes = 1 << 17
	t.buffer[len(t.buffer)-1] = '\n'
	if len(t.buffer) > bufferBytes {
		t.flush()
	}
}

func (t *table) flush() {
	if t.err == nil {
		_, t.err = t.w.Write(t.buffer)
	}
	t.buffer = t.buffer[:0]
}

func textFile(name string, text func() string) outdir.File {
	return outdir.File{Name: name, Write: func(w io.Writer) error {
		buffered := bufio.NewWriterSize(w, 1<<16) // which spares a copy of the whole text
		_, err := buffered.WriteString(text())
		return cmp.Or(err, buffered.Flush())
	}}
}
