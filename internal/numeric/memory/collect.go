package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// The heap may grow by the larger of these between collections.
const (
	leastGrowth  = 24 << 20 // bytes
	leastPercent = 10
)

// CollectByGrowth paces the garbage collector for a program, unless GOGC is set. A small run then seldom collects.
// A large one holds few pointers, so that collecting often costs little and keeps the peak near what is in use.
func CollectByGrowth() {
	if os.Getenv("GOGC") == "" {
		pace(0)
	}
}

func pace(int) {
	const smallestHeap = 4 << 20 // the runtime's own
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(max(leastPercent, 100*leastGrowth/max(smallestHeap, live[0].Value.Uint64()))))
	runtime.AddCleanup(new(*int), pace, 0) // runs after the next collection
}
