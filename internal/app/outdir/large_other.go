//go:build !linux

package outdir

import "os"

func bypassCache(*os.File, bool) {}
