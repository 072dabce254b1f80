package memory

import (
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func available() int64 {
	least := int64(Unknown)
	meminfo, status := contents("/proc/meminfo"), contents("/proc/self/status")
	if free, known := kilobytes(meminfo, "MemAvailable:"); known {
		swap, _ := kilobytes(meminfo, "SwapFree:")
		least = free + swap
	}
	for resource, field := range map[int]string{unix.RLIMIT_AS: "VmSize:", unix.RLIMIT_DATA: "VmData:"} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil && limit.Cur < Unknown {
			used, _ := kilobytes(status, field)
			least = min(least, max(0, int64(limit.Cur)-used))
		}
	}
	return min(least, groupLimit())
}

// groupLimit returns the least limit of the process's control group and those above it, as containers and
// clusters set them.
func groupLimit() int64 {
	least := int64(Unknown)
	for line := range strings.Lines(contents("/proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && fields[1] != "memory" {
			continue
		}
		root, file := "/sys/fs/cgroup", "memory.max"
		if fields[1] == "memory" { // version 1
			root, file = "/sys/fs/cgroup/memory", "memory.limit_in_bytes"
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			if limit, err := strconv.ParseInt(strings.TrimSpace(contents(path.Join(root, group, file))), 10, 64); err == nil {
				least = min(least, limit)
			}
			if group == "/" {
				break
			}
		}
	}
	return least
}

// contents returns a file's text, or nothing if it cannot be read.
func contents(name string) string {
	data, _ := os.ReadFile(name)
	return string(data)
}

func kilobytes(text, field string) (bytes int64, known bool) {
	_, rest, _ := strings.Cut(text, field)
	number, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
	value, err := strconv.ParseInt(number, 10, 64)
	return value << 10, err == nil
}
