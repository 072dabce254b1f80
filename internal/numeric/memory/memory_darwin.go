package memory

import "golang.org/x/sys/unix"

func measureRoom() room {
	size, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return room{Unknown, Unknown}
	}
	return room{resident: int64(size), addresses: Unknown}
}

func addressRoom() int64 { return Unknown }
