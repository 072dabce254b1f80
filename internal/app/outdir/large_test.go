package outdir

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestALargeFileIsWholeWhereverItsWritesEnd(t *testing.T) {
	text := make([]byte, cachedBytes+3*chunkBytes+77)
	if _, err := rand.NewChaCha8([32]byte{}).Read(text); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ size, atOnce int }{
		{cachedBytes, 1 << 20}, {cachedBytes + 1, cachedBytes + 1}, {cachedBytes + 2*chunkBytes, 100_003}, {len(text), len(text)},
	} {
		path := filepath.Join(t.TempDir(), "large")
		file, err := os.Create(path)
		if err != nil {
			t.Fatal(err)
		}
		w := &largeWriter{file: file}
		for part := range slices.Chunk(text[:c.size], c.atOnce) {
			if n, err := w.Write(part); n != len(part) || err != nil {
				t.Fatalf("%d of %d bytes are written: %v", n, len(part), err)
			}
		}
		if err := w.finish(); err != nil || file.Close() != nil {
			t.Fatal(err)
		}
		if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, text[:c.size]) {
			t.Errorf("%d bytes come back as %d others, with the error %v", c.size, len(got), err)
		}
	}
}

func TestAChunkThatCannotBeWrittenIsReported(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "closed"))
	if err != nil || file.Close() != nil {
		t.Fatal(err)
	}
	w := &largeWriter{file: file, cached: cachedBytes}
	if _, err := w.Write(make([]byte, chunkBytes)); err != nil || w.finish() == nil {
		t.Errorf("the write gives %v, and its end no error", err)
	}
}
