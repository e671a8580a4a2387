package transform

import (
	"maps"
	"strings"
)

// elaborateScript takes a network from CSPm if one is asked for, if the script has no
// assertions to say what to check, or if it may be a radio.
func (s *Spec) elaborateScript() error {
	// Meta-data may be set to a fraction, which the script itself could not hold.
	set, mapped := maps.Clone(s.options.Set), 0
	for _, row := range s.mapping.processes {
		for _, name := range row.names() {
			if strings.Contains(set[name], ".") {
				delete(set, name)
			}
		}
	}
	script, err := s.parsed.cspm.Script(set)
	if err != nil {
		return err
	}
	s.knobs = script.Knobs()
	if s.options.Entry != "" || len(script.Assertions) == 0 {
		s.Network, err = script.Network(s.options.Entry)
		return err
	}
	s.Assertions = script.Assertions
	for name := range s.mapping.processes {
		if script.Defines(name) {
			mapped++
		}
	}
	if mapped >= 2 {
		// Nothing asked for this process, so a fault in it is no fault of the script.
		if s.Network, _ = script.Network(""); s.Network != nil && !newBuilder(s).isRadio() {
			s.Network = nil
		}
	}
	return nil
}
