//go:build !race

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/testenv"
)

func TestASearchStopsBeforeMemoryRunsOut(t *testing.T) {
	spec := filepath.Join(t.TempDir(), "counter.csp")
	if err := os.WriteFile(spec, []byte("channel a\nC(n) = a -> C(n+1)\nP = C(0)\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(testenv.Program(t, "prlimit", "util-linux"), "--data=600000000", "crx", "check", spec)
	cmd.Env = append(os.Environ(), "GOMAXPROCS=2") // each thread's stack counts
	out, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != 3 || !strings.Contains(string(out), "of memory that crx can have") {
		t.Errorf("%v: %.500s", cmd.ProcessState, out)
	}
}
