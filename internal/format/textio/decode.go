// Package textio turns files as people save them into clean text, and words the errors found in them.
package textio

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"rnamf/internal/numeric/memory"
)

// MaxBytes is the largest input, after decompression.
const MaxBytes = 1 << 30

// Read returns all of r as UTF-8 with "\n" line ends. It undoes gzip, byte-order marks, UTF-16 and Latin-1.
func Read(r io.Reader) (string, error) {
	data, err := ReadBytes(r)
	if err != nil {
		return "", err
	}
	if bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		if data, err = gunzip(data); err != nil {
			return "", err
		}
	}
	if e := detectEncoding(data); e != nil {
		if data, err = e.NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("cannot decode the text (%w); save it as UTF-8", err)
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("this is not a text file; save it as plain text")
	}
	text := string(data)
	// Marks inside the text come from files joined with cat; the last two come from web pages and DOS.
	for _, swap := range [][2]string{{"\ufeff", ""}, {"\r\n", "\n"}, {"\r", "\n"}, {"\u00a0", " "}, {"\x1a", ""}} {
		text = strings.ReplaceAll(text, swap[0], swap[1])
	}
	if strings.TrimSpace(text) == "" {
		return "", errors.New("the file is empty")
	}
	return text, nil
}

// limit returns the size of the largest input that can be read.
func limit() (size int64, tooLarge error) {
	// Reading keeps several copies: as bytes, as text, as lines and as rows.
	const copies = 10
	if fits := memory.Available() / copies; fits < MaxBytes {
		return fits, fmt.Errorf("the input is over %d MB, which is the most that the available memory can take; "+
			"split it, or allow more memory", fits>>20)
	}
	return MaxBytes, errors.New("the input is over the limit of 1 GiB; split it")
}

// ReadBytes is io.ReadAll that refuses more than MaxBytes, or than the memory allows. A file is judged by its size,
// before any of it is read.
func ReadBytes(r io.Reader) ([]byte, error) {
	const small = 1 << 20 // to ask the system about its memory would take longer than to read this
	size := sizeOf(r)
	var most int64
	var tooLarge error
	if size < 0 || size > small {
		if most, tooLarge = limit(); size > most {
			return nil, tooLarge
		}
	}
	data := bytes.NewBuffer(make([]byte, 0, max(0, size)+bytes.MinRead))
	if size >= 0 {
		_, err := data.ReadFrom(r)
		return data.Bytes(), err
	}
	if read, err := data.ReadFrom(io.LimitReader(r, most+1)); read > most || err != nil {
		return nil, cmp.Or(err, tooLarge)
	}
	return data.Bytes(), nil
}

// sizeOf returns how much a reader holds, or -1 if that cannot be told.
func sizeOf(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Len() int }:
		return int64(r.Len())
	case fs.File:
		if info, err := r.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return -1
}

// gunzip unpacks twice, the first time only to count, so that data which are too large are never held.
func gunzip(packed []byte) ([]byte, error) {
	broken := func(err error) error {
		return fmt.Errorf("cannot unpack the gzip data (%w); download or compress the file again", err)
	}
	z, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, broken(err)
	}
	most, tooLarge := limit()
	size, err := io.Copy(io.Discard, io.LimitReader(z, most+1))
	if size > most {
		return nil, fmt.Errorf("once unpacked, %w", tooLarge)
	}
	if err = cmp.Or(err, z.Reset(bytes.NewReader(packed))); err != nil {
		return nil, broken(err)
	}
	data := make([]byte, size)
	_, err = io.ReadFull(z, data)
	return data, err
}

// detectEncoding returns nil for UTF-8.
func detectEncoding(data []byte) encoding.Encoding {
	switch {
	case len(data) >= 2 && (data[0] == 0xff && data[1] == 0xfe || data[0] != 0 && data[1] == 0):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data) >= 2 && (data[0] == 0xfe && data[1] == 0xff || data[0] == 0 && data[1] != 0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(data):
		return charmap.Windows1252
	}
	return nil
}
