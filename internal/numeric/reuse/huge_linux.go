package reuse

import (
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"
)

var allowed atomic.Bool

// AllowHugePages lets PreferHugePages act, unless GODEBUG turns huge pages off for the heap.
func AllowHugePages() {
	allowed.Store(!slices.Contains(strings.Split(os.Getenv("GODEBUG"), ","), "disablethp=1"))
}

// HugePagesAllowed reports whether PreferHugePages acts.
func HugePagesAllowed() bool { return allowed.Load() }

// PreferHugePages asks for pages of 2 MB. With small ones, a pass over a large tree spends much of its time
// looking up addresses.
func PreferHugePages[T any](v []T) {
	const worthwhile = 2 << 20
	size := cap(v) * int(unsafe.Sizeof(v[0]))
	if size < worthwhile || !allowed.Load() {
		return
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(v))), size)
	toPage := int(-uintptr(unsafe.Pointer(&bytes[0])) % uintptr(os.Getpagesize()))
	_ = unix.Madvise(bytes[toPage:], unix.MADV_HUGEPAGE) // a refusal costs only time
}
