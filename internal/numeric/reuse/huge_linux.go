package reuse

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// PreferHugePages asks for pages of 2 MB. With small ones, a pass over a large tree spends much of its time
// looking up addresses.
func PreferHugePages[T any](v []T) {
	const worthwhile = 2 << 20
	size := cap(v) * int(unsafe.Sizeof(v[0]))
	if size < worthwhile {
		return
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(v))), size)
	toPage := int(-uintptr(unsafe.Pointer(&bytes[0])) % uintptr(os.Getpagesize()))
	_ = unix.Madvise(bytes[toPage:], unix.MADV_HUGEPAGE) // a refusal costs only time
}
