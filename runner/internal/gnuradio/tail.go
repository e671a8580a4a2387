package gnuradio

import (
	"slices"
	"strings"
	"sync"
)

// The end of a Python traceback fits in these, as does a crash's message before its stack.
const (
	tailBytes = 16 << 10
	tailLines = 6
)

// A tail keeps the end of what is written to it.
type tail struct {
	mutex sync.Mutex
	text  []byte
}

func (t *tail) Write(data []byte) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.text = append(t.text, data...)
	t.text = t.text[max(len(t.text)-tailBytes, 0):]
	return len(data), nil
}

// take returns the last lines, each indented after a newline, and forgets them.
func (t *tail) take() string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	lines := strings.FieldsFunc(string(t.text), func(c rune) bool { return c == '\n' })
	t.text = nil
	isStackFrame := func(line string) bool { return strings.HasPrefix(line, "0x") }
	lines = slices.DeleteFunc(lines, isStackFrame)
	var indented strings.Builder
	for _, line := range lines[max(len(lines)-tailLines, 0):] {
		indented.WriteString("\n  " + line)
	}
	return indented.String()
}
