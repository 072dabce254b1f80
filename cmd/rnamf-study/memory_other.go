//go:build !linux

package main

import "os"

// peakMegabytes is measured only on Linux, and shows as 0 elsewhere.
func peakMegabytes(*os.ProcessState) float64 { return 0 }
