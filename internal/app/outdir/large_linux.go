package outdir

import (
	"os"

	"golang.org/x/sys/unix"
)

// bypassCache may fail, which only costs time.
func bypassCache(file *os.File, isOn bool) {
	flags, err := unix.FcntlInt(file.Fd(), unix.F_GETFL, 0)
	if err != nil {
		return
	}
	flags &^= unix.O_DIRECT
	if isOn {
		flags |= unix.O_DIRECT
	}
	_, _ = unix.FcntlInt(file.Fd(), unix.F_SETFL, flags)
}
