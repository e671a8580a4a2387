package server

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

// checkTime bounds the checks of a change, and tuneTime a search.
const checkTime, tuneTime = 30 * time.Second, 5 * time.Minute

// decode reports false once it has refused the request.
func decode[T any](w http.ResponseWriter, r *http.Request, into *T) bool {
	body, err := io.ReadAll(r.Body)
	if err == nil {
		d := json.NewDecoder(bytes.NewReader(body))
		d.DisallowUnknownFields()
		err = d.Decode(into)
	}
	if err != nil {
		refuse(w, http.StatusBadRequest, fmt.Errorf("reading the request's JSON: %w", err))
	}
	return err == nil
}

type change struct {
	Knobs     results.Settings `json:"knobs"`
	Seconds   float64          `json:"seconds"`
	Paused    float64          `json:"paused_seconds"`
	Restarted bool             `json:"restarted"`
	// These are for a tuning.
	Met     *bool            `json:"met,omitempty"`
	Goals   []runner.Outcome `json:"goals,omitempty"`
	Binding string           `json:"binding,omitempty"`
}

func (s *server) changed(w http.ResponseWriter, c runner.Change, err error, out change) {
	if err != nil {
		refuse(w, http.StatusUnprocessableEntity, err)
		return
	}
	out.Knobs, out.Seconds, out.Paused, out.Restarted = knobsOf(s.live.Status()), c.Took.Seconds(), c.Paused.Seconds(), c.Restarted
	reply(w, out)
}

// plain refuses a value that could be more than an expression.
func plain(value json.RawMessage) (string, error) {
	text := results.Text(value)
	if text == "" || strings.ContainsAny(text, "#\r\n") {
		return "", errors.New(`give a number or a short text, as {"value": 4}`)
	}
	return text, nil
}

func (s *server) turn(w http.ResponseWriter, r *http.Request) {
	var request struct{ Value json.RawMessage }
	name := r.PathValue("name")
	own, _ := results.FindKnob(name)
	if _, known := s.live.Status().Radio.Knobs[strings.TrimPrefix(name, results.SpecPrefix)]; !known && !own.Live {
		refuse(w, http.StatusNotFound, errors.New("there is no such knob; GET /v1/knobs lists them"))
	} else if decode(w, r, &request) {
		ctx, cancel := context.WithTimeout(r.Context(), checkTime)
		defer cancel()
		var c runner.Change
		value, err := plain(request.Value)
		if err == nil {
			c, err = s.live.Set(ctx, name, value)
		}
		s.changed(w, c, err, change{})
	}
}

func (s *server) setRunning(running bool) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		begun := time.Now()
		err := s.live.SetRunning(running)
		s.changed(w, runner.Change{Took: time.Since(begun)}, err, change{})
	}
}

type specRequest struct{ Radio, Text, Language, Entry string }

// load reads no file.
func (q specRequest) load(ctx context.Context, mappings []string) (*transform.Radio, error) {
	name := map[string]string{"": "sent.occ", "occam": "sent.occ", "cspm": "sent.csp"}[q.Language]
	builtins := radios.Builtins()
	if i := slices.IndexFunc(builtins, func(b radios.Builtin) bool { return b.Name == q.Radio }); i >= 0 && q.Text == "" {
		name, q.Text = q.Radio, builtins[i].Text
	} else if q.Radio != "" || q.Text == "" || name == "" {
		return nil, errors.New(`give a built-in radio's name as "radio", or a spec as "text" with "language" occam or cspm`)
	}
	spec, err := transform.Read(name, []byte(q.Text), transform.Options{Entry: q.Entry, Mappings: mappings, Sealed: true})
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, checkTime)
	defer cancel()
	return spec.Checked(ctx)
}

func (s *server) swap(w http.ResponseWriter, r *http.Request) {
	var request specRequest
	if !decode(w, r, &request) {
		return
	}
	var c runner.Change
	begun, old := time.Now(), s.live.Status().Knobs
	radio, err := request.load(r.Context(), s.mappings)
	if err == nil {
		c, err = s.live.Swap(radio, runner.Knobs{Scale: runner.GoodScale(radio, true, 1), Cores: old.Cores, Pin: old.Pin})
	}
	c.Took = time.Since(begun)
	s.changed(w, c, err, change{})
}

// The fields of a request to tune, beside those of results.Shorthands.
const (
	goalsField = "goals"
	knobsField = "knobs"
)

// readTuner reads a request to tune.
func readTuner(request map[string]json.RawMessage) (t runner.Tuner, knobs map[string][]json.RawMessage, err error) {
	t.Limits = map[string]float64{}
	for _, field := range slices.Sorted(maps.Keys(request)) {
		i := slices.IndexFunc(results.Shorthands, func(s results.Shorthand) bool { return strings.EqualFold(s.Field, field) })
		switch {
		case strings.EqualFold(field, knobsField):
			err = json.Unmarshal(request[field], &knobs)
		case strings.EqualFold(field, goalsField):
			var goals map[string]float64
			err = json.Unmarshal(request[field], &goals)
			maps.Copy(t.Limits, goals)
		case i >= 0:
			var limit *float64
			err = json.Unmarshal(request[field], &limit)
			// A share of 0 is a goal. For any other meter, 0 is none.
			if meter := results.Shorthands[i].Meter; limit != nil && (*limit > 0 || meter.Unit == "") {
				t.Limits[meter.Key] = *limit
			}
		default:
			err = fmt.Errorf("unknown field %q", field)
		}
		if err != nil {
			return t, nil, fmt.Errorf("reading the request's JSON: %w", err)
		}
	}
	return t, knobs, nil
}

// tune searches on a simulated copy while the radio runs, and applies what meets the goals.
func (s *server) tune(w http.ResponseWriter, r *http.Request) {
	var request map[string]json.RawMessage
	if !decode(w, r, &request) {
		return
	}
	t, knobs, err := readTuner(request)
	if err != nil {
		refuse(w, http.StatusBadRequest, err)
		return
	}
	t.Vary = map[string][]string{}
	for name, values := range knobs {
		for _, value := range values {
			text, bad := plain(value)
			t.Vary[name], err = append(t.Vary[name], text), cmp.Or(err, bad)
		}
	}
	ctx, cancel := context.WithTimeout(r.Context(), tuneTime)
	defer cancel()
	var c runner.Change
	begun, found := time.Now(), &runner.Tuning{}
	if err == nil {
		found, err = t.Run(ctx, s.live.Status().Radio)
	}
	if err != nil {
		s.changed(w, c, err, change{})
		return
	} else if found.Met {
		c, err = s.live.Swap(found.Radio, found.Knobs)
	}
	c.Took = time.Since(begun)
	s.changed(w, c, err, change{Met: &found.Met, Goals: found.Outcomes, Binding: found.Binding})
}
