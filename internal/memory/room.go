// Package memory finds how much memory the program may take, and keeps it within that.
package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

// Room is the bytes that the program could take from now on, were it alone: the least
// that the machine, its control groups and its resource limits allow.
func Room() int64 {
	root := os.DirFS("/")
	room := installed(root)
	for resource, used := range map[int]string{syscall.RLIMIT_AS: "VmSize", syscall.RLIMIT_DATA: "VmData"} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			room = min(room, int64(limit.Cur)-kibibytes(root, "proc/self/status", used)<<10)
		}
	}
	return room
}

// installed is the machine's memory, or a container's or Slurm job's share of it.
func installed(root fs.FS) int64 {
	room := int64(math.MaxInt64)
	if total := kibibytes(root, "proc/meminfo", "MemTotal") + kibibytes(root, "proc/meminfo", "SwapTotal"); total > 0 {
		room = total << 10
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // only Linux has them
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && fields[1] != "memory" {
			continue
		}
		file := map[string]string{"": "memory.max", "memory": "memory.limit_in_bytes"}[fields[1]]
		for group, top := path.Join("/", fields[2]), false; !top; group, top = path.Dir(group), group == "/" {
			text, _ := fs.ReadFile(root, path.Join("sys/fs/cgroup", fields[1], group, file))
			if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				room = min(room, limit)
			}
		}
	}
	return room
}

// kibibytes reads a line such as "MemTotal: 512 kB", and is 0 if there is none.
func kibibytes(root fs.FS, file, name string) int64 {
	text, _ := fs.ReadFile(root, file)
	_, rest, _ := strings.Cut(string(text), name+":")
	number, _, _ := strings.Cut(rest, "kB")
	n, _ := strconv.ParseInt(strings.TrimSpace(number), 10, 64)
	return n
}
