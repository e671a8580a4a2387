package memory

import (
	"testing"
	"testing/fstest"
)

func TestInstalledTakesTheTightestGroup(t *testing.T) {
	for want, files := range map[int64]map[string]string{
		3 << 20: {"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"},
		5000:    {"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "5000\n"},
		6000:    {"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/memory.max": "6000\n", "sys/fs/cgroup/job/step/memory.max": "9000\n"},
		7000:    {"proc/self/cgroup": "5:cpu:/a\n4:memory:/b\n", "sys/fs/cgroup/memory/b/memory.limit_in_bytes": "7000\n"},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal:   2048 kB\nMemFree: 1 kB\nSwapTotal: 1024 kB\n")}}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := installed(root); got != want {
			t.Errorf("%v: got %d, want %d", files, got, want)
		}
	}
}
