package results

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"strconv"

	"github.com/crx-radio/crx/internal/dsp"
)

// A Machine is where measurements were taken.
type Machine struct {
	Host        string `json:"host"`
	CPU         string `json:"cpu"`
	Cores       int    `json:"cores"`
	MemoryBytes int64  `json:"memory_bytes,omitempty"`
	OS          string `json:"os"`
	Arch        string `json:"arch"`
	Kernels     string `json:"kernels"`
	Go          string `json:"go"`
}

// ThisMachine describes the machine that crx is running on. It leaves empty what the system
// does not tell.
func ThisMachine() Machine {
	host, _ := os.Hostname()
	kibibytes, _ := strconv.ParseInt(procField("/proc/meminfo", "MemTotal"), 10, 64)
	return Machine{
		Host:        host,
		CPU:         cmp.Or(procField("/proc/cpuinfo", "model name"), runtime.GOARCH+" processor"),
		Cores:       runtime.NumCPU(),
		MemoryBytes: kibibytes << 10,
		OS:          runtime.GOOS,
		Arch:        runtime.GOARCH,
		Kernels:     dsp.Kernels(),
		Go:          runtime.Version(),
	}
}

// procField returns the value on a file's first line of the form "name: value", less any " kB".
func procField(path, name string) string {
	text, _ := os.ReadFile(path) // only Linux has these files
	match := regexp.MustCompile(`(?m)^` + name + `\s*:\s*(.*?)( kB)?$`).FindSubmatch(text)
	if match == nil {
		return ""
	}
	return string(match[1])
}

// Kind is the same for machines whose measurements can be pooled.
func (m Machine) Kind() string {
	return fmt.Sprintf("%s, %d cores, %s/%s, %s kernels", m.CPU, m.Cores, m.OS, m.Arch, m.Kernels)
}
