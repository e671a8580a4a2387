// Package testenv finds what tests need from outside the repository. A test
// skips where that is absent, and fails instead under CI=true.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Missing ends the test for want of something.
func Missing(t testing.TB, what string) {
	t.Helper()
	if inCI() {
		t.Fatalf("needs %s", what)
	}
	t.Skipf("skipped: needs %s", what)
}

// Shared returns the path of a file in the shared material beside the checkout.
func Shared(t testing.TB, name string) string {
	t.Helper()
	_, self, _, _ := runtime.Caller(0)
	path := filepath.Join(filepath.Dir(self), "..", "..", "..", "shared", name)
	if _, err := os.Stat(path); err != nil {
		Missing(t, "../shared/"+name)
	}
	return path
}

// Program returns the path of a program that a Debian package provides.
func Program(t testing.TB, name, debian string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" (Debian's "+debian+")")
	}
	return path
}

// GNURadio returns a Python interpreter that can import GNU Radio.
func GNURadio(t testing.TB) string {
	t.Helper()
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import gnuradio.gr").Run() == nil {
			return python
		}
	}
	Missing(t, "GNU Radio (Debian's gnuradio)")
	return ""
}

func inCI() bool { return os.Getenv("CI") == "true" }
