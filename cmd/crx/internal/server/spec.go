package server

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

// A specRequest names a built-in Radio, or gives the Text of a spec in a Language.
type specRequest struct {
	Radio    string
	Text     string
	Language string
	Entry    string
}

var errNoSpec = errors.New(
	`give a built-in radio's name as "radio", or a spec as "text" with "language" occam or cspm`,
)

// putSpec swaps the radio for another, on the same cores.
func (s *server) putSpec(w http.ResponseWriter, r *http.Request) {
	var request specRequest
	if err := decode(r, &request); err != nil {
		refuse(w, http.StatusBadRequest, err)
		return
	}
	begun := time.Now()
	radio, err := request.load(r.Context(), s.mappings)
	if err != nil {
		refuseChange(w, err)
		return
	}
	// The scale, the arcs' sizes and the cut were chosen for the old radio, so they are not kept.
	const paced = true
	old := s.live.Status().Knobs
	knobs := runner.Knobs{Scale: runner.GoodScale(radio, paced, 1), Cores: old.Cores, Pin: old.Pin}
	change, err := s.live.Swap(radio, knobs)
	if err != nil {
		refuseChange(w, err)
		return
	}
	change.Took = time.Since(begun)
	reply(w, s.changed(change))
}

// load reads and checks the radio. The request cannot make it read any file.
func (q specRequest) load(ctx context.Context, mappings []string) (*transform.Radio, error) {
	name, text, err := q.source()
	if err != nil {
		return nil, err
	}
	spec, err := transform.Read(name, []byte(text), transform.Options{Entry: q.Entry, Mappings: mappings, Sealed: true})
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	return spec.Checked(ctx)
}

// source returns the spec's text, and a name for it that tells its language.
func (q specRequest) source() (name, text string, err error) {
	if q.Text == "" {
		for _, builtin := range radios.Builtins() {
			if builtin.Name == q.Radio {
				return builtin.Name, builtin.Text, nil
			}
		}
		return "", "", errNoSpec
	}
	if q.Radio != "" {
		return "", "", errNoSpec
	}
	switch q.Language {
	case "", "occam":
		return "sent.occ", q.Text, nil
	case "cspm":
		return "sent.csp", q.Text, nil
	}
	return "", "", errNoSpec
}
