package runner

import (
	"context"

	"github.com/crx-radio/crx/runner/internal/host"
	"github.com/crx-radio/crx/transform"
)

// The engines: the back ends that can run a radio.
const (
	Native   = "native"
	GNURadio = "gnuradio"
)

// OnEngine returns the radio as an engine runs it; plans for that radio then use that
// engine. For GNURadio the graphs are those that GNU Radio expands, which for a user's
// flowgraph runs the file's Python.
func OnEngine(ctx context.Context, r *transform.Radio, name string) (*transform.Radio, error) {
	return host.Adapt(ctx, r, name)
}

// Caution returns what a user should be told before an engine is given a spec, as that it
// will run code from the file. It is empty if there is nothing to tell.
func Caution(s *transform.Spec, engine string) string { return host.Caution(s, engine) }
