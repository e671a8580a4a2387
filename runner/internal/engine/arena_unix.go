//go:build unix && !race

package engine

import (
	"fmt"
	"os"
	"syscall"

	"github.com/crx-radio/crx/internal/memory"
	"github.com/crx-radio/crx/internal/units"
)

// allocate maps zeroed memory outside the Go heap, so that freeing it is real
// and can be timed. Every page is touched now, so that no firing faults.
func allocate(bytes int) (arena []byte, free func(), err error) {
	if bytes == 0 {
		return nil, func() {}, nil
	}
	// Under a control group the mapping would succeed, and touching it kill the program.
	if bytes > 64<<20 && int64(bytes) > memory.Room() {
		err = syscall.ENOMEM
	} else {
		arena, err = syscall.Mmap(-1, 0, bytes, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE|populate)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s of buffers: %w\n  use a smaller scale or shorter delays, or raise the limit on memory", units.Bytes(float64(bytes)), err)
	}
	for i := 0; populate == 0 && i < bytes; i += os.Getpagesize() {
		arena[i] = 0
	}
	return arena, func() { _ = syscall.Munmap(arena) }, nil // it fails only on a bad address
}
