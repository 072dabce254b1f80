// Package memory says how much the program may use, and tunes the heap.
package memory

import (
	"math"
	"sync"
)

// Unknown is what Available returns on a system that does not tell.
const Unknown = math.MaxInt64

// Available returns the bytes that the process could take when this was first asked: the least that the machine,
// any container and any limit on the process allow.
var Available = sync.OnceValue(available)
