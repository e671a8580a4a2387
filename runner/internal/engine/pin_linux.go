package engine

import (
	"fmt"
	"runtime"

	"golang.org/x/sys/unix"
)

// maxCPUs is the size of a unix.CPUSet.
const maxCPUs = 1024

// pin ties the calling goroutine to one of the processors that crx may use,
// counting down from the last: the first takes most interrupts. The thread ends
// with the goroutine, so nothing else inherits the setting.
func pin(index int) error {
	runtime.LockOSThread()
	var allowed unix.CPUSet
	if err := unix.SchedGetaffinity(0, &allowed); err != nil {
		return err
	}
	var cpus []int
	for cpu := maxCPUs - 1; cpu >= 0; cpu-- {
		if allowed.IsSet(cpu) {
			cpus = append(cpus, cpu)
		}
	}
	if index >= len(cpus) {
		return fmt.Errorf("only %d cores are to be had; use no more, or leave out --pin", len(cpus))
	}
	var chosen unix.CPUSet
	chosen.Set(cpus[index])
	return unix.SchedSetaffinity(0, &chosen)
}
