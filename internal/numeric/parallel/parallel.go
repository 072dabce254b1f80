// Package parallel spreads independent jobs over threads.
package parallel

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Threads returns the thread count for a setting in which 0 means all processors.
func Threads(setting int) int {
	if setting > 0 {
		return min(setting, 1024)
	}
	return runtime.GOMAXPROCS(0)
}

// Each runs the jobs 0 to count-1, starting them in order, until one fails or ctx ends.
// worker is below Threads(threads), and no two running jobs share it.
func Each(ctx context.Context, threads, count int, run func(ctx context.Context, worker, job int) error) error {
	if Threads(threads) == 1 || count <= 1 {
		return inTurn(ctx, count, run)
	}
	group, inner := errgroup.WithContext(ctx)
	var next atomic.Int64
	for worker := range min(Threads(threads), count) {
		group.Go(func() error {
			for inner.Err() == nil {
				job := int(next.Add(1)) - 1
				if job >= count {
					return nil
				}
				if err := run(inner, worker, job); err != nil {
					return err
				}
			}
			return inner.Err()
		})
	}
	return group.Wait()
}

func inTurn(ctx context.Context, count int, run func(ctx context.Context, worker, job int) error) error {
	for job := 0; job < count && ctx.Err() == nil; job++ {
		if err := run(ctx, 0, job); err != nil {
			return err
		}
	}
	return ctx.Err()
}
