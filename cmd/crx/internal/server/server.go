// Package server is the HTTP interface of a live radio, and its page.
package server

import (
	"embed"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"net/http"
	"slices"
	"time"

	"github.com/crx-radio/crx/internal/diagram"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform/describe"
)

//go:embed page
var files embed.FS

type server struct {
	live     *runner.Live
	mappings []string
}

// New serves a radio. With a token, every /v1 route needs it. A new spec is read with
// the mappings given.
func New(live *runner.Live, token string, mappings []string) http.Handler {
	s, mux := &server{live, mappings}, http.NewServeMux()
	page, _ := fs.Sub(files, "page") // it is embedded
	mux.Handle("GET /", http.FileServerFS(page))
	mux.HandleFunc("GET /openapi.json", describeInterface)
	for pattern, handler := range s.routes() {
		mux.HandleFunc(pattern, handler)
	}
	return guard(token, mux)
}

func (s *server) routes() map[string]http.HandlerFunc {
	return map[string]http.HandlerFunc{
		"GET /v1/meters": func(w http.ResponseWriter, _ *http.Request) { reply(w, readingOf(s.live.Status())) },
		"GET /v1/knobs":  func(w http.ResponseWriter, _ *http.Request) { reply(w, knobsOf(s.live.Status())) },
		"GET /v1/events": s.events, "GET /v1/graph": s.graph, "GET /v1/arcs/{name...}": s.arc,
		"PUT /v1/knobs/{name}": s.turn, "PUT /v1/spec": s.swap, "POST /v1/tune": s.tune,
		"POST /v1/start": s.setRunning(true), "POST /v1/stop": s.setRunning(false),
	}
}

func reply[T any](w http.ResponseWriter, value T) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(value) // a client that has gone needs no answer
}

func refuse(w http.ResponseWriter, status int, err error) {
	if _, large := errors.AsType[*http.MaxBytesError](err); large {
		status, err = http.StatusRequestEntityTooLarge, errors.New("the request passes the limit of 1 MiB")
	} else if errors.Is(err, runner.ErrEnded) {
		status = http.StatusConflict
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	reply(w, map[string]string{"error": err.Error()})
}

func knobsOf(s *runner.Status) results.Settings {
	return results.Settings{Knobs: s.Knobs, Spec: s.Radio.Knobs}
}

// A reading is the meters, beside the state of the radio.
type reading struct {
	*results.Meters
	Spec      string   `json:"spec"`
	Running   bool     `json:"running"`
	Ended     bool     `json:"ended"`
	Window    int      `json:"window"`
	Simulated []string `json:"simulated"`
	Error     string   `json:"error,omitempty"`
	// Summary is the meters in words, as the page shows them.
	Summary []results.Line `json:"summary,omitempty"`
}

func readingOf(s *runner.Status) reading {
	r := reading{s.Meters, s.Radio.Spec.Name, s.Running, s.Ended, s.Windows, s.Simulated, "", nil}
	if s.Meters != nil {
		r.Summary = s.Meters.Summary()
	}
	if s.Err != nil {
		r.Error = s.Err.Error()
	}
	return r
}

// events sends the latest status. A slow client misses some, and one that stalls is dropped.
func (s *server) events(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	control, tick := http.NewResponseController(w), time.NewTicker(50*time.Millisecond)
	defer tick.Stop()
	var sent *runner.Status
	for {
		if status := s.live.Status(); status != sent {
			data, _ := json.Marshal(readingOf(status)) // plain data always encodes
			_ = control.SetWriteDeadline(time.Now().Add(10 * time.Second))
			if _, err := fmt.Fprintf(w, "data: %s\n\n", data); err != nil || control.Flush() != nil {
				return
			}
			sent = status
		}
		select {
		case <-tick.C:
		case <-r.Context().Done():
			return
		}
	}
}

func (s *server) graph(w http.ResponseWriter, r *http.Request) {
	status := s.live.Status()
	design, err := describe.Radio(r.Context(), status.Radio, describe.Options{})
	if err != nil {
		refuse(w, http.StatusInternalServerError, err)
		return
	}
	out := struct {
		results.Design
		Parts map[string]int `json:"parts,omitempty"`
		SVG   string         `json:"svg,omitempty"`
	}{Design: design, Parts: status.Plan.Parts}
	if out.Buffers = status.Plan.Buffers; len(design.Expanded.Actors) <= diagram.MaxActors {
		out.SVG = diagram.SVG(design.Expanded)
	}
	reply(w, out)
}

// arc gives an arc's recent items, each number as a pair: real and imaginary.
func (s *server) arc(w http.ResponseWriter, r *http.Request) {
	status := s.live.Status()
	i := slices.IndexFunc(status.Plan.Buffers, func(b runner.Buffer) bool { return b.Arc == r.PathValue("name") })
	if i < 0 {
		refuse(w, http.StatusNotFound, errors.New("there is no such arc; GET /v1/graph lists them"))
		return
	} else if status.Plan.Buffers[i].Fused {
		refuse(w, http.StatusConflict, errors.New("this arc is fused away, so it keeps no items; serve with --buffer ARC=ITEMS to watch it"))
		return
	}
	item, samples := status.Radio.Flow.Arcs[i].Item, [][2]float64{}
	if i < len(status.Recent) {
		for raw := range slices.Chunk(status.Recent[i], item.Bytes()/item.Length) {
			samples = append(samples, number(item.Scalar.String(), raw))
		}
	}
	reply(w, map[string][][2]float64{"samples": samples})
}

func number(kind string, raw []byte) (z [2]float64) {
	switch kind {
	case "BYTE":
		z[0] = float64(raw[0])
	case "INT16":
		z[0] = float64(int16(binary.LittleEndian.Uint16(raw)))
	case "INT":
		z[0] = float64(int32(binary.LittleEndian.Uint32(raw)))
	default:
		for part := range len(raw) / 4 {
			if x := float64(math.Float32frombits(binary.LittleEndian.Uint32(raw[4*part:]))); math.Abs(x) <= math.MaxFloat32 {
				z[part] = x // JSON has no NaN or infinity
			}
		}
	}
	return z
}
