package frontend

import (
	"errors"
	"fmt"
	"os"
)

// CheckNames refuses ends of a radio that would spoil each other, or the spec.
func CheckNames(spec, in, out string, c Choice) error {
	shareInput := in == Pipe && c.RFIn == Pipe
	shareOutput := out != "" && out == c.RFOut
	if shareInput || shareOutput {
		return errors.New("the payload and the samples cannot share a file or pipe")
	}
	for _, written := range append(c.Files(c.RFOut), out) {
		for _, read := range append(c.Files(c.RFIn), in, spec) {
			if sameRegularFile(read, written) {
				return fmt.Errorf("%s is both read and written, and would be overwritten\n  write to another file", written)
			}
		}
	}
	return c.Check()
}

func sameRegularFile(a, b string) bool {
	first, err := os.Stat(a)
	if err != nil || !first.Mode().IsRegular() {
		return false
	}
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}
