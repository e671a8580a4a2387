package frontend

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// A USBRadio is a radio of a known kind that is plugged in.
type USBRadio struct {
	Name string `json:"name"`
	// ID is VENDOR:PRODUCT, in hexadecimal.
	ID string `json:"usb_id"`
	// Problems each say what is missing, and the remedy.
	Problems []string `json:"problems"`
}

// A usbKind is a family of radios that share a driver.
type usbKind struct {
	name string
	// module is in the name of SoapySDR's module, and of its Debian package.
	module string
	ids    []string
}

var usbKinds = []usbKind{
	{name: "RTL-SDR", module: "rtlsdr", ids: []string{"0bda:2832", "0bda:2838"}},
	{name: "HackRF", module: "hackrf", ids: []string{"1d50:6089", "1d50:604b", "1d50:cc15"}},
	{name: "Airspy", module: "airspy", ids: []string{"1d50:60a1"}},
	{name: "LimeSDR", module: "lms7", ids: []string{"1d50:6108", "0403:601f"}},
	{name: "bladeRF", module: "bladerf", ids: []string{"2cf0:5246", "2cf0:5250", "1d50:6066"}},
	{name: "USRP", module: "uhd", ids: []string{
		"2500:0020", "2500:0021", "2500:0022", "2500:0002", "3923:7813", "3923:7814", "fffe:0002",
	}},
}

// accessReadWrite is R_OK | W_OK, for syscall.Access.
const accessReadWrite = 4 | 2

// USBRadios lists the radios in Linux's sysfs, with what keeps each from working.
// It looks for /sys and /dev under root. The modules are the paths of SoapySDR's.
func USBRadios(root string, modules []string) []USBRadio {
	var radios []USBRadio
	dirs, _ := filepath.Glob(filepath.Join(root, "sys/bus/usb/devices/*")) // the pattern is valid
	for _, dir := range dirs {
		device := usbDevice{root: root, dir: dir}
		id := device.id()
		kind, ok := usbKindOf(id)
		if !ok {
			continue
		}
		radios = append(radios, USBRadio{Name: kind.name, ID: id, Problems: device.problems(kind, modules)})
	}
	return radios
}

func usbKindOf(id string) (usbKind, bool) {
	for _, kind := range usbKinds {
		if slices.Contains(kind.ids, id) {
			return kind, true
		}
	}
	return usbKind{}, false
}

// hasModule reports whether the driver for k is among the paths of SoapySDR's modules.
func (k usbKind) hasModule(modules []string) bool {
	return slices.ContainsFunc(modules, func(path string) bool {
		return strings.Contains(strings.ToLower(filepath.Base(path)), k.module)
	})
}

// A usbDevice is a folder of sysfs that describes something on a USB bus.
type usbDevice struct {
	root string // of the file system
	dir  string
}

// problems says what keeps a radio from being opened, with the remedies.
func (d usbDevice) problems(kind usbKind, modules []string) []string {
	problems := []string{} // in JSON, nil would be null
	if !kind.hasModule(modules) {
		problems = append(problems, "its driver is missing: install soapysdr-module-"+kind.module)
	}

	node := d.node()
	if syscall.Access(filepath.Join(d.root, node), accessReadWrite) != nil {
		problems = append(problems, fmt.Sprintf(
			"you may not open %s: add the udev rule %s, join that group, and plug it in again", node, d.udevRule()))
	}

	// An RTL-SDR is made as a television receiver, and the kernel may claim it as one.
	driver := d.kernelDriver()
	if strings.HasPrefix(driver, "dvb_usb") {
		problems = append(problems, fmt.Sprintf(
			"the television driver holds it: put `blacklist %s` in /etc/modprobe.d, and plug it in again", driver))
	}
	return problems
}

// attribute returns the text of one of the device's files, or "" if it lacks that.
func (d usbDevice) attribute(name string) string {
	text, _ := os.ReadFile(filepath.Join(d.dir, name)) // interfaces and hubs lack some
	return strings.TrimSpace(string(text))
}

func (d usbDevice) id() string {
	return d.attribute("idVendor") + ":" + d.attribute("idProduct")
}

// node returns the file that a driver opens to reach the device.
func (d usbDevice) node() string {
	bus, _ := strconv.Atoi(d.attribute("busnum")) // every device has both numbers
	number, _ := strconv.Atoi(d.attribute("devnum"))
	return fmt.Sprintf("/dev/bus/usb/%03d/%03d", bus, number)
}

// udevRule returns a rule that lets the group plugdev open devices like d.
func (d usbDevice) udevRule() string {
	return fmt.Sprintf(`SUBSYSTEM=="usb", ATTR{idVendor}=="%s", ATTR{idProduct}=="%s", MODE="0660", GROUP="plugdev"`,
		d.attribute("idVendor"), d.attribute("idProduct"))
}

// kernelDriver returns the name of the driver that holds the device's first
// interface, or "" if none does.
func (d usbDevice) kernelDriver() string {
	target, err := os.Readlink(d.dir + ":1.0/driver")
	if err != nil {
		return ""
	}
	return filepath.Base(target)
}
