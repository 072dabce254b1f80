package textio

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"
)

func TestReadUndoesHowFilesAreSaved(t *testing.T) {
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	if _, err := z.Write([]byte("aé\r\nb")); err != nil || z.Close() != nil {
		t.Fatal(err)
	}
	for name, saved := range map[string]string{
		"mark": "\ufeffaé\nb", "CR": "aé\rb", "Latin-1": "a\xe9\nb", "gzip": zipped.String(),
		"UTF-16LE": "\xff\xfea\x00\xe9\x00\n\x00b\x00", "UTF-16BE without a mark": "\x00a\x00\xe9\x00\n\x00b",
	} {
		if got, err := Read(strings.NewReader(saved)); got != "aé\nb" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	for saved, want := range map[string]string{"\n\n": "empty", "PK\x03\x04\x00\x00": "not a text file", zipped.String()[:15]: "gzip"} {
		if _, err := Read(strings.NewReader(saved)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", saved, err, want)
		}
	}
}

func TestOffendersShowTwentyAndACount(t *testing.T) {
	var o Offenders
	for i := range 25 {
		o.Add("item %d", i+1)
	}
	if text := o.Err("fault", "mend").Error(); !strings.Contains(text, "item 20\n    and 5 more\n  mend") {
		t.Errorf("got %q", text)
	}
}
