package memory

import (
	"context"
	"errors"
	"runtime/debug"
	"time"
)

// ErrExhausted is the cause of a context that Watch has ended.
var ErrExhausted = errors.New("the run needs more memory than was estimated, and than its limit allows; " +
	"raise the limit, take fewer --threads, or make the problem smaller")

// lastAddresses is how many bytes of addresses are kept for a run to stop in good order.
const lastAddresses = 200e6

// isCapped reports whether the process has a limit on its addresses. Go cannot recover from reaching one.
func isCapped() bool { return addressRoom() != Unknown }

// Watch returns a context that ends just before the process reaches a limit on its addresses, which is the last
// resort where an estimate was too low.
func Watch(ctx context.Context) context.Context {
	if !isCapped() {
		return ctx
	}
	// The heap cannot reuse all that it frees, so the collector aims well below the limit.
	const heapShare = 0.8
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), int64(heapShare*float64(Available()))))
	last := min(lastAddresses, addressRoom()/4)
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		for ctx.Err() == nil && addressRoom() > last {
			time.Sleep(10 * time.Millisecond)
		}
		cancel(ErrExhausted)
	}()
	return ctx
}
