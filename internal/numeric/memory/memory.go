// Package memory says how much the program may use, and tunes the heap of a program that asks for that.
package memory

import (
	"fmt"
	"math"
	"runtime/metrics"
)

// Unknown is what Available returns on a system that does not tell.
const Unknown = math.MaxInt64

// room is the bytes left under each kind of limit, or Unknown.
type room struct {
	resident  int64 // of the machine and any control group
	addresses int64 // of limits on the process, as ulimit sets them
}

// Available returns the bytes that the heap can still grow by, with those that it holds free: the least that the
// machine, any container and any limit on the process allow.
func Available() int64 {
	idle := []metrics.Sample{{Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(idle)
	free, released := int64(idle[0].Value.Uint64()), int64(idle[1].Value.Uint64())
	left := measureRoom()
	return min(plus(left.resident, free), plus(left.addresses, free+released))
}

func plus(room, more int64) int64 { return min(room, Unknown-more) + more }

const (
	// negligible is a need that is not worth asking the system about.
	negligible = 16e6
	// spare is for what no estimate counts, and for the steps in which the heap grows.
	spare = 100e6
)

// Check returns an error with both amounts, unless so many bytes are available.
func Check(bytes float64) error {
	if bytes < negligible {
		return nil
	}
	needed, available := bytes+spare, float64(Available())
	if isCapped() {
		needed += lastAddresses
	}
	if needed <= available {
		return nil
	}
	return fmt.Errorf("this needs about %s of memory, but %s is available", Size(needed), Size(available))
}

// Size words an amount of memory.
func Size(bytes float64) string {
	if bytes < 2e9 {
		return fmt.Sprintf("%.0f MB", bytes/1e6)
	}
	return fmt.Sprintf("%.1f GB", bytes/1e9)
}
