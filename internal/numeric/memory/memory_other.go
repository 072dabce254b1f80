//go:build !linux && !darwin

package memory

func measureRoom() room { return room{Unknown, Unknown} }

func addressRoom() int64 { return Unknown }
