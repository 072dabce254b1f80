package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"sync/atomic"
	"unsafe"

	"rnamf/internal/numeric/reuse"
)

// Between collections a heap may grow by some bytes, and a large one by some percent.
const (
	smallGrowth  = 24 << 20
	largeHeap    = 512 << 20
	largePercent = 2
)

// Tune takes charge of the heap, as only a program may, and no library. It asks for huge pages for large working
// memory. It paces the garbage collector unless GOGC is set: a small run then seldom collects, and a large one holds
// few pointers, so that collecting often costs little and keeps the peak near what is in use.
func Tune() {
	reuse.AllowHugePages()
	if os.Getenv("GOGC") == "" {
		pace(0)
	}
}

const (
	// worthHuge is the size of results from which a run gains more by huge pages than it takes to clear them.
	worthHuge = 4 << 20
	// leastHeap is about what such a run needs in all.
	leastHeap = 56 << 20
)

// expected is the size for which Expect has laid the heap.
var expected atomic.Int64

// Expect lays the heap for results of some size on huge pages, where Tune has allowed those. First touches of small
// pages would take a sixth of a run. The block is let go untouched, and the heap then reuses its addresses.
func Expect(results int) {
	if !reuse.HugePagesAllowed() || results < worthHuge || int64(results) <= expected.Load() || isCapped() {
		return
	}
	expected.Store(int64(max(results, leastHeap)))
	var block strings.Builder // which, unlike make, never clears its memory
	block.Grow(int(min(expected.Load(), Available()/2+1)))
	block.WriteByte(0)
	reuse.PreferHugePages(unsafe.Slice(unsafe.StringData(block.String()), block.Cap()))
	runtime.GC()
}

func pace(int) {
	const smallestHeap = 4 << 20 // the runtime's own
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := largePercent
	if bytes := live[0].Value.Uint64(); bytes < largeHeap {
		percent = int(100 * smallGrowth / max(smallestHeap, bytes))
	}
	debug.SetGCPercent(percent)
	runtime.AddCleanup(new(*int), pace, 0) // runs after the next collection
}
