// Package textio turns files as people save them into clean text, and words the errors found in them.
package textio

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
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
			return "", fmt.Errorf("cannot unpack the gzip data (%w); download or compress the file again", err)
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

// ReadBytes is io.ReadAll that refuses more than MaxBytes.
func ReadBytes(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if len(data) > MaxBytes {
		return nil, errors.New("the input is over the limit of 1 GiB; split it")
	}
	return data, err
}

func gunzip(data []byte) ([]byte, error) {
	z, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return ReadBytes(z)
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
