package memory

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

func measureRoom() room { return room{residentRoom(os.DirFS("/")), addressRoom()} }

func addressRoom() int64 {
	least := int64(Unknown)
	for resource, field := range map[int]string{unix.RLIMIT_AS: "VmSize:", unix.RLIMIT_DATA: "VmData:"} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil && limit.Cur < Unknown {
			used, _ := kilobytes(contents(os.DirFS("/"), "proc/self/status"), field)
			least = min(least, max(0, int64(limit.Cur)-used))
		}
	}
	return least
}

func residentRoom(system fs.FS) int64 {
	least := int64(Unknown)
	meminfo := contents(system, "proc/meminfo")
	if free, known := kilobytes(meminfo, "MemAvailable:"); known {
		swap, _ := kilobytes(meminfo, "SwapFree:")
		least = free + swap
	}
	// Containers and clusters set limits on the process's control group, or on one above it.
	for line := range strings.Lines(contents(system, "proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && !slices.Contains(strings.Split(fields[1], ","), "memory") {
			continue
		}
		files := groupFiles{"sys/fs/cgroup", "memory.max", "memory.current", ""}
		if fields[1] != "" { // version 1
			files = groupFiles{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"}
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			least = min(least, files.room(system, group))
			if group == "/" {
				break
			}
		}
	}
	return least
}

// groupFiles names what one version of control groups says of memory.
type groupFiles struct{ root, limit, usage, statPrefix string }

// room is a group's limit less its present use. Cached files do not count as use, since the system gives those up.
func (f groupFiles) room(system fs.FS, group string) int64 {
	read := func(name string) string { return contents(system, path.Join(f.root, group, name)) }
	limit, isLimited := numberAfter(read(f.limit), "")
	if !isLimited {
		return Unknown
	}
	used, _ := numberAfter(read(f.usage), "")
	stat := "\n" + read("memory.stat")
	for _, cache := range []string{"active_file ", "inactive_file "} {
		cached, _ := numberAfter(stat, "\n"+f.statPrefix+cache)
		used -= cached
	}
	return max(0, limit-max(0, used))
}

// contents returns a file's text, or nothing if it cannot be read.
func contents(system fs.FS, name string) string {
	data, _ := fs.ReadFile(system, name)
	return string(data)
}

func numberAfter(text, field string) (value int64, known bool) {
	_, rest, _ := strings.Cut(text, field)
	_, err := fmt.Sscan(rest, &value)
	return value, err == nil
}

func kilobytes(text, field string) (bytes int64, known bool) {
	value, known := numberAfter(text, field)
	return value << 10, known
}
