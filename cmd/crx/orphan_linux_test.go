package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/crx-radio/crx/internal/testenv"
)

// eventually reports whether something comes to hold within half a minute.
func eventually(holds func() bool) bool {
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if holds() {
			return true
		}
	}
	return false
}

// spinning is a block that says which process it is in, and then never returns.
const spinning = `import os, numpy
from gnuradio import gr
class blk(gr.sync_block):
    def __init__(self):
        gr.sync_block.__init__(self, 'spin', [numpy.float32], [numpy.float32])
    def work(self, inputs, outputs):
        with open('pid', 'w') as file:
            file.write(str(os.getpid()))
        while True:
            pass
`

func TestTheEngineEndsWithCrx(t *testing.T) {
	testenv.GNURadio(t)
	dir := t.TempDir()
	writeIn(t, dir, "radio.grc", chainOf("float", "spin epy_block _source_code: "+strconv.Quote(spinning)))
	crx := exec.CommandContext(t.Context(), "crx", "run", filepath.Join(dir, "radio.grc"), "--engine", "gnuradio")
	crx.Env = append(os.Environ(), "HOME="+dir)
	if err := crx.Start(); err != nil {
		t.Fatal(err)
	}
	python := 0
	hasStarted := eventually(func() bool {
		text, _ := os.ReadFile(filepath.Join(dir, "pid"))
		python, _ = strconv.Atoi(string(text))
		return python > 0
	})
	_ = crx.Process.Kill()
	_ = crx.Wait() // which reports the signal
	if !hasStarted {
		t.Fatal("the block was never run")
	}

	hasEnded := eventually(func() bool {
		status, err := os.ReadFile("/proc/" + strconv.Itoa(python) + "/status")
		return err != nil || strings.Contains(string(status), "zombie")
	})
	if !hasEnded {
		_ = syscall.Kill(python, syscall.SIGKILL)
		t.Error("Python went on after crx was killed")
	}
}
