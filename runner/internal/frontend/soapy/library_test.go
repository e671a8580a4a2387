package soapy

import (
	"path/filepath"
	"strings"
	"testing"
)

// wantError fails the test unless err is an error whose message contains text.
func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v; want one with %q", err, text)
	}
}

func TestAbsentLibraryHasARemedy(t *testing.T) {
	t.Setenv("CRX_SOAPY_LIBRARY", filepath.Join(t.TempDir(), "absent.so"))
	_, err := openLibrary()
	wantError(t, err, "absent.so")
	wantError(t, err, "install Debian's libsoapysdr0.8")
}

func TestTryGivesTheDriversReason(t *testing.T) {
	reason := "the PLL did not lock"
	lib := &library{lastError: func() string { return reason }}
	succeed := func() bool { return true }
	fail := func() bool { return false }

	if err := lib.try(succeed); err != nil {
		t.Errorf("a call that succeeded gave %v", err)
	}
	wantError(t, lib.try(fail), reason)
	reason = ""
	wantError(t, lib.try(fail), "the driver gives no reason")
}
