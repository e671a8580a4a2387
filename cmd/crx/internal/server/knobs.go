package server

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"

	"github.com/crx-radio/crx/internal/results"
)

// settings returns the value of every knob.
func (s *server) settings() results.Settings {
	status := s.live.Status()
	return results.Settings{Knobs: status.Knobs, Spec: status.Radio.Knobs}
}

func (s *server) getKnobs(w http.ResponseWriter, _ *http.Request) { reply(w, s.settings()) }

func (s *server) putKnob(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name")
	if !s.canTurn(name) {
		refuse(w, http.StatusNotFound, errors.New("there is no such knob; GET /v1/knobs lists them"))
		return
	}
	var request struct{ Value json.RawMessage }
	if err := decode(r, &request); err != nil {
		refuse(w, http.StatusBadRequest, err)
		return
	}
	value, err := knobValue(request.Value)
	if err != nil {
		refuseChange(w, err)
		return
	}
	ctx, cancel := context.WithTimeout(r.Context(), checkTimeout)
	defer cancel()
	change, err := s.live.Set(ctx, name, value)
	if err != nil {
		refuseChange(w, err)
		return
	}
	reply(w, s.changed(change))
}

// canTurn reports whether a knob is a live one of crx's own, or one of the spec's.
func (s *server) canTurn(name string) bool {
	if knob, own := results.FindKnob(name); own && knob.Live {
		return true
	}
	_, inSpec := s.live.Status().Radio.Knobs[strings.TrimPrefix(name, results.SpecPrefix)]
	return inSpec
}

// knobValue returns a value as text. That becomes part of a spec, so it may not hold a
// directive or a second line.
func knobValue(value json.RawMessage) (string, error) {
	text := results.Text(value)
	if text == "" || strings.ContainsAny(text, "#\r\n") {
		return "", errors.New(`give a number or a short text, as {"value": 4}`)
	}
	return text, nil
}
