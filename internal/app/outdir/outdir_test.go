package outdir

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/gofrs/flock"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

var names = []string{"a.tsv", "b.tsv", "c.tsv", "d.tsv"}

// resultsOf puts a run's name in each of its files.
func resultsOf(run string) (r Results) {
	for _, name := range names {
		r.Files = append(r.Files, File{name, func(w io.Writer) error {
			_, err := io.WriteString(w, run)
			return err
		}})
	}
	r.Summary = func(w io.Writer, checksums map[string]string) error {
		return json.NewEncoder(w).Encode(earlierRun{1, run, []string{"rnamf"}, names, checksums})
	}
	return r
}

func write(t *testing.T, path, run string) error {
	d, err := Claim(path, true)
	if err != nil {
		return err
	}
	defer d.Release()
	_, err = d.Write(t.Context(), 2, resultsOf(run), nil)
	return err
}

func list(folder string) (found []string) {
	for _, entry := range must(os.ReadDir(folder)) {
		found = append(found, entry.Name())
	}
	return found
}

// writerOf returns the run whose whole result a folder holds, and nothing else.
func writerOf(t *testing.T, folder string) string {
	t.Helper()
	run := (&Dir{resolved: folder}).earlierRun().Version
	for _, name := range names {
		if text, _ := os.ReadFile(filepath.Join(folder, name)); string(text) != run || run == "" {
			t.Fatalf("%s is of run %q, and the summary of run %q", name, text, run)
		}
	}
	if got := slices.DeleteFunc(list(folder), func(name string) bool { return strings.HasPrefix(name, hiddenPrefix) }); len(got) != len(names)+1 {
		t.Fatalf("the folder holds %v", got)
	}
	return run
}

func withoutLocks(t *testing.T) {
	tryLock = func(*flock.Flock) (bool, error) { return false, &os.PathError{Op: "flock", Err: syscall.ENOLCK} }
	t.Cleanup(func() { tryLock = (*flock.Flock).TryLock })
}

func TestRivalRunsLeaveOneWholeResult(t *testing.T) {
	syncFile = func(*os.File) error { return nil } // for speed
	t.Cleanup(func() { syncFile = (*os.File).Sync })
	for _, locks := range []bool{true, false} {
		if !locks {
			withoutLocks(t)
		}
		for trial := range 150 {
			out := filepath.Join(t.TempDir(), "out")
			if trial%2 == 1 {
				check(write(t, out, "earlier"))
			}
			var group sync.WaitGroup
			errs := make([]error, 3)
			for i := range errs {
				group.Go(func() { errs[i] = write(t, out, fmt.Sprint(i)) })
			}
			group.Wait()
			if winner := writerOf(t, out); winner == "earlier" || errs[winner[0]-'0'] != nil {
				t.Fatalf("with locks %v the result is that of run %s, and the errors are %v", locks, winner, errs)
			}
		}
	}
}

func TestASecondRunIsRefusedByAnyPath(t *testing.T) {
	t.Chdir(t.TempDir())
	first := must(Claim("deep/out", false))
	checkpoint := first.Checkpoint("fit", 0)
	check(checkpoint.Save("key", []byte("state")))
	check(os.MkdirAll("deep/out", 0o700)) // which moves the place of the next hidden folder
	check(os.Symlink("deep", "link"))
	for _, path := range []string{"deep/out", "link/out/", "link/../deep/./out"} {
		if _, err := Claim(path, true); !errors.Is(err, ErrBusy) {
			t.Errorf("%s gives %v", path, err)
		}
	}
	check(write(t, "deep/other", "other"))
	first.Release()

	again := must(Claim("deep/out", false))
	if saved := again.Checkpoint("fit", 0).Load("key"); string(saved) != "state" {
		t.Errorf("the checkpoint holds %q", saved)
	}
	must(again.Write(t.Context(), 1, resultsOf("again"), nil))
	again.Release()
	if here, inside := list("."), list("deep/out"); len(here) != 2 || len(inside) != len(names)+1 {
		t.Errorf("%v and %v are left", here, inside)
	}
}

func TestWithoutLocksARunLeavesAnothersCheckpoint(t *testing.T) {
	withoutLocks(t)
	out := filepath.Join(t.TempDir(), "out")
	running := must(Claim(out, true))
	check(running.Checkpoint("fit", 0).Save("key", []byte("state")))
	check(write(t, out, "quick"))
	if running.IsLocked() || string(must(Claim(out, true)).Checkpoint("fit", 0).Load("key")) != "state" {
		t.Error("the checkpoint is gone")
	}
}

func TestADamagedCheckpointCountsAsNone(t *testing.T) {
	d := must(Claim(filepath.Join(t.TempDir(), "out"), false))
	defer d.Release()
	c := d.Checkpoint("fit", 0)
	check(c.Save("key", []byte("state")))
	path := filepath.Join(c.folder, "key")
	check(os.WriteFile(path, must(os.ReadFile(path))[1:], 0o600))
	if d.Checkpoint("fit", 0).Load("key") != nil || d.Checkpoint("other", 0).Resumes() {
		t.Error("a damaged state, or another run's, is taken up")
	}
}

func TestPathsAreFollowedAsTheKernelDoes(t *testing.T) {
	top := must(filepath.EvalSymlinks(t.TempDir()))
	check(os.MkdirAll(top+"/disk/project", 0o700))
	check(os.Symlink("disk/project", top+"/link"))
	t.Chdir(top)
	check(write(t, "link/../x", "x"))
	t.Chdir(top + "/link")
	check(write(t, "../new/results", "results"))
	if writerOf(t, top+"/disk/x") != "x" || writerOf(t, top+"/disk/new/results") != "results" || !slices.Equal(list(top), []string{"disk", "link"}) {
		t.Errorf("the top folder holds %v", list(top))
	}
}

func TestFilesAreOnTheDiskBeforeTheyReplaceOthers(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out")
	check(write(t, out, "earlier"))
	var lock sync.Mutex
	inPlace := map[string]string{} // what was in the folder as each file was synced
	syncFile = func(f *os.File) error {
		lock.Lock()
		defer lock.Unlock()
		inPlace[strings.TrimRight(filepath.Base(f.Name()), "0123456789")] = string(must(os.ReadFile(filepath.Join(out, names[0]))))
		return nil
	}
	t.Cleanup(func() { syncFile = (*os.File).Sync })
	d := must(Claim(out, true))
	defer d.Release()
	check(d.Checkpoint("fit", 0).Save("key", []byte("state")))
	must(d.Write(t.Context(), 1, resultsOf("later"), nil))
	want := map[string]string{"partial": "earlier", Summary: "earlier", "out": "later"}
	for _, name := range names {
		want[name] = "earlier"
	}
	if !maps.Equal(inPlace, want) {
		t.Errorf("got %v, want %v", inPlace, want)
	}

	syncFile = func(*os.File) error { return syscall.ENOSPC }
	if _, err := d.Write(t.Context(), 1, resultsOf("lost"), nil); !errors.Is(err, syscall.ENOSPC) || writerOf(t, out) != "later" {
		t.Errorf("a full disk gives %v", err)
	}
}

func TestEachSystemsWayOfLackingLocksIsKnown(t *testing.T) {
	for _, c := range []struct {
		system string
		number syscall.Errno
		want   bool
	}{{"linux", 524, true}, {"windows", 1, true}, {"linux", 1, false}, {"windows", 5, false}, {"darwin", syscall.ENOTSUP, true}} {
		if got := isUnsupported(&os.PathError{Op: "flock", Err: c.number}, c.system); got != c.want {
			t.Errorf("error %d on %s: %v", c.number, c.system, got)
		}
	}
	tryLock = func(*flock.Flock) (bool, error) { return false, syscall.Errno(524) }
	t.Cleanup(func() { tryLock = (*flock.Flock).TryLock })
	if err := write(t, filepath.Join(t.TempDir(), "out"), "only"); err != nil {
		t.Error(err)
	}
}
