package frontend

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestUSBRadiosSayWhatTheyLack(t *testing.T) {
	const devices = "sys/bus/usb/devices/"
	files := map[string]string{
		// An RTL-SDR that lacks everything.
		devices + "1-1/idVendor":            "0bda",
		devices + "1-1/idProduct":           "2838",
		devices + "1-1/busnum":              "1",
		devices + "1-1/devnum":              "4",
		devices + "1-1:1.0/bInterfaceClass": "ff",

		// A HackRF that is ready.
		devices + "1-2/idVendor":  "1d50",
		devices + "1-2/idProduct": "6089",
		devices + "1-2/busnum":    "1",
		devices + "1-2/devnum":    "5",
		"dev/bus/usb/001/005":     "",

		// A mouse.
		devices + "1-3/idVendor":  "046d",
		devices + "1-3/idProduct": "c077",
	}
	root := t.TempDir()
	for name, text := range files {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Symlink("../dvb_usb_rtl28xxu", filepath.Join(root, devices, "1-1:1.0/driver")); err != nil {
		t.Fatal(err)
	}

	got := USBRadios(root, []string{"/lib/modules0.8/libHackRFSupport.so"})
	want := []USBRadio{
		{Name: "RTL-SDR", ID: "0bda:2838", Problems: []string{
			"its driver is missing: install soapysdr-module-rtlsdr",
			`you may not open /dev/bus/usb/001/004: add the udev rule SUBSYSTEM=="usb", ATTR{idVendor}=="0bda", ` +
				`ATTR{idProduct}=="2838", MODE="0660", GROUP="plugdev", join that group, and plug it in again`,
			"the television driver holds it: put `blacklist dvb_usb_rtl28xxu` in /etc/modprobe.d, and plug it in again",
		}},
		{Name: "HackRF", ID: "1d50:6089", Problems: []string{}},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("radios (-want +got):\n%s", diff)
	}
}
