package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"unsafe"

	"rnamf/internal/numeric/reuse"
)

// The heap may grow by the larger of these between collections.
const (
	leastGrowth  = 24 << 20 // bytes
	leastPercent = 7
)

// firstHeap is about what a run on a large rRNA family needs, in bytes.
const firstHeap = 56 << 20

// CollectByGrowth paces the garbage collector for a program, unless GOGC is set. A small run then seldom collects.
// A large one holds few pointers, so that collecting often costs little and keeps the peak near what is in use.
func CollectByGrowth() {
	if os.Getenv("GOGC") == "" {
		Expect(firstHeap)
		pace(0)
	}
}

// Expect lays the next so many bytes of the heap on huge pages, where the system has them. First touches of small
// pages would take a sixth of a run. The block is let go untouched, and the heap then reuses its addresses.
func Expect(bytes int) {
	if runtime.GOOS == "linux" && bytes >= firstHeap {
		var block strings.Builder // which, unlike make, never clears its memory
		block.Grow(int(min(int64(bytes), Available()/2)))
		block.WriteByte(0)
		reuse.PreferHugePages(unsafe.Slice(unsafe.StringData(block.String()), block.Cap()))
		runtime.GC()
	}
}

func pace(int) {
	const smallestHeap = 4 << 20 // the runtime's own
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(max(leastPercent, 100*leastGrowth/max(smallestHeap, live[0].Value.Uint64()))))
	runtime.AddCleanup(new(*int), pace, 0) // runs after the next collection
}
