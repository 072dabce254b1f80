// Package load reads a user's files into a family, mends what is harmless, and reports all that is not.
package load

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"rnamf/alignments"
	"rnamf/internal/format/textio"
	"rnamf/trees"
)

// Source is an input file and its checksum.
type Source struct {
	Role, Path, SHA256 string
}

// Log is what was read, and what the user should know of it.
type Log struct {
	Stdin    io.Reader // what the path "-" reads
	Sources  []Source
	Warnings []string // of what may be wrong
	Notes    []string // on what was done for want of an input, and what names were taken for
}

// Warn adds warnings, each only once.
func (l *Log) Warn(warnings ...string) { l.Warnings = withNew(l.Warnings, warnings) }

// Note does so with notes.
func (l *Log) Note(notes ...string) { l.Notes = withNew(l.Notes, notes) }

func withNew(known, texts []string) []string {
	for _, text := range texts {
		if !slices.Contains(known, text) {
			known = append(known, text)
		}
	}
	return known
}

func (l *Log) warn(format string, args ...any) { l.Warn(fmt.Sprintf(format, args...)) }

const examplePrefix = "example:"

// Examples lists the bundled examples.
func Examples() []string {
	names, _ := fs.Glob(trees.Files, "*.nwk") // the pattern is valid
	for i := range names {
		names[i] = strings.TrimSuffix(names[i], ".nwk")
	}
	return names
}

// Read parses a file, records its checksum, and puts its name on any error.
func Read[T any](l *Log, role, path string, parse func(io.Reader) (T, error)) (value T, err error) {
	data, err := l.bytes(path)
	if err == nil {
		sum := sha256.Sum256(data)
		l.Sources = append(l.Sources, Source{role, path, hex.EncodeToString(sum[:])})
		value, err = parse(bytes.NewReader(data))
	}
	return value, in(path, err)
}

func (l *Log) bytes(path string) ([]byte, error) {
	if name, bundled := strings.CutPrefix(path, examplePrefix); bundled {
		if strings.HasSuffix(name, ".nwk") {
			return trees.Files.ReadFile(name)
		}
		return alignments.Files.ReadFile(name)
	}
	if path == "-" {
		stdin := l.Stdin
		l.Stdin = nil
		if stdin == nil {
			return nil, errors.New("it can be read only once; give the other inputs as files")
		}
		return textio.ReadBytes(stdin)
	}
	file, err := os.Open(path)
	var data []byte
	if err == nil {
		data, err = textio.ReadBytes(file)
		err = errors.Join(err, file.Close())
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("%w; check the path", cause.Err)
	}
	return data, err
}

func in(path string, err error) error {
	if err == nil {
		return nil
	}
	if path == "-" {
		path = "standard input"
	}
	return fmt.Errorf("%s: %w", path, err)
}

// Fault is an error in the inputs that showed only once some work was done.
type Fault struct{ error }

func (f Fault) Unwrap() error { return f.error }

// AsFault marks an error as one, unless it is nil.
func AsFault(err error) error {
	if err == nil {
		return nil
	}
	return Fault{err}
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// brief is an error up to its first offender, for a warning.
func brief(err error) string {
	lines := strings.SplitN(err.Error(), "\n", 3)
	return oneLine(strings.Join(lines[:min(2, len(lines))], " ")) + "."
}
