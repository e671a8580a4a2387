package memory

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Guard makes the collector keep the heap within some room. It calls near once half of
// that is in use, and full if the heap grows on: the Go runtime would soon crash, or be
// killed. The rest of the room is for large arrays that grow, and the gaps that they leave.
func Guard(room int64, near, full func()) {
	tenth := max(room, 64<<20) / 10
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), 7*tenth))
	watch(5*tenth, near)
	watch(6*tenth, full)
}

// watch looks only after each collection, so it costs a running radio nothing.
func watch(most int64, passed func()) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	if metrics.Read(live); int64(live[0].Value.Uint64()) > most {
		passed()
		return
	}
	runtime.AddCleanup(new([2]*int), func(most int64) { watch(most, passed) }, most)
}
