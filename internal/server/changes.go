package server

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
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
	Seconds   float64       `json:"seconds"`
	Paused    float64       `json:"paused_seconds"`
	Restarted bool          `json:"restarted"`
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
	if _, known := s.live.Status().Radio.Knobs[strings.TrimPrefix(name, "spec.")]; !known && name != "scale" && name != "cores" {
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

// tune searches on a simulated copy while the radio runs, and applies what meets the goals.
func (s *server) tune(w http.ResponseWriter, r *http.Request) {
	var q struct {
		Memory          int64                        `json:"max_memory_bytes"`
		Latency         float64                      `json:"max_latency_seconds"`
		Reconfiguration float64                      `json:"max_reconfiguration_seconds"`
		Throughput      float64                      `json:"min_samples_per_second"`
		Miss            *float64                     `json:"max_miss"`
		Loss            *float64                     `json:"max_loss"`
		Knobs           map[string][]json.RawMessage `json:"knobs"`
	}
	if !decode(w, r, &q) {
		return
	}
	t := runner.Tuner{Vary: map[string][]string{}, Goals: runner.Goals{
		MaxMemory: q.Memory, MaxLatency: time.Duration(q.Latency * 1e9), MaxReconfiguration: time.Duration(q.Reconfiguration * 1e9),
		MinThroughput: q.Throughput, MaxMiss: q.Miss, MaxLoss: q.Loss,
	}}
	var err error
	for name, values := range q.Knobs {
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
