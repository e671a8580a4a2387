package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/crx-radio/crx/runner"
)

// printJSON writes one object on one line.
func printJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

func printNotes(notes ...string) {
	for _, note := range notes {
		fmt.Fprintln(os.Stderr, "note:", note)
	}
}

func printWarnings(warnings ...string) {
	for _, warning := range warnings {
		fmt.Fprintln(os.Stderr, "warning:", warning)
	}
}

// resultWriter returns where a command that runs a radio prints: standard output, unless
// that carries the radio's payload or samples.
func resultWriter(o runner.Options) io.Writer {
	if o.Payload.Out == pipe || o.FrontEnd.RFOut == pipe {
		return os.Stderr
	}
	return os.Stdout
}

// wrapColumns is about how long wrap makes a line, to suit a wide terminal.
const wrapColumns = 100

// wrap joins items with commas, in indented lines.
func wrap(items []string, indent string) string {
	var lines []string
	for i, item := range items {
		if i < len(items)-1 {
			item += ","
		}
		last := len(lines) - 1
		if last >= 0 && len(lines[last])+len(item) < wrapColumns {
			lines[last] += " " + item
		} else {
			lines = append(lines, indent+item)
		}
	}
	return strings.Join(lines, "\n")
}

// firstFew returns at most n items from the start of a list.
func firstFew[T any](items []T, n int) []T { return items[:min(len(items), n)] }
