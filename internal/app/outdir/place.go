package outdir

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// resolve returns a path without links, following it part by part as the kernel does. So link/.. is the folder
// above the link's target. Parts that do not exist yet stay as they are.
func resolve(path string) (string, error) {
	if runtime.GOOS == "windows" { // which takes .. by the letter
		absolute, err := filepath.Abs(path)
		if err != nil {
			return "", err
		}
		path = absolute
	}
	if !filepath.IsAbs(path) {
		current, err := os.Getwd()
		if err != nil {
			return "", err
		}
		path = current + string(filepath.Separator) + path
	}
	volume := filepath.VolumeName(path)
	resolved := volume + string(filepath.Separator)
	for part := range strings.SplitSeq(path[len(volume):], string(filepath.Separator)) {
		resolved = filepath.Join(resolved, part)
		if info, err := os.Lstat(resolved); err != nil || info.Mode()&os.ModeSymlink == 0 {
			continue
		}
		target, err := filepath.EvalSymlinks(resolved)
		if err != nil {
			return "", fmt.Errorf("%s is a link that leads nowhere", resolved)
		}
		resolved = target
	}
	return resolved, nil
}

// hiddenPrefix starts the names of our own hidden folders.
const hiddenPrefix = ".rnamf-"

// hiddenFolders lists where the hidden folder of a resolved path may lie, nearest first: in the folder itself, or in
// one above it. A run uses the nearest that exists, from which a rename is atomic.
func hiddenFolders(path string) (folders []string) {
	// The name comes from the way down alone, so it is the same on machines that mount the disk elsewhere.
	for place, way := path, ""; ; place, way = filepath.Dir(place), filepath.Base(place)+"/"+way {
		sum := sha256.Sum256([]byte(way))
		folders = append(folders, filepath.Join(place, fmt.Sprintf("%s%x", hiddenPrefix, sum[:6])))
		if place == filepath.Dir(place) {
			return folders
		}
	}
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
