package server

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/runner"
)

// decode reads a request's JSON, and refuses fields that are not in the value.
func decode[T any](r *http.Request, into *T) error {
	// The whole body is read first, so that one that is too large is refused as such.
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return unreadable(err)
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return unreadable(err)
	}
	return nil
}

func unreadable(err error) error { return fmt.Errorf("reading the request's JSON: %w", err) }

// reply answers a request that has succeeded.
func reply[T any](w http.ResponseWriter, value T) { writeJSON(w, http.StatusOK, value) }

// refuse answers with an error. A request that is too large, and a radio that has ended,
// have statuses of their own in place of the one given.
func refuse(w http.ResponseWriter, status int, err error) {
	message := err.Error()
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		status = http.StatusRequestEntityTooLarge
		message = "the request passes the limit of " + units.Bytes(float64(tooLarge.Limit))
	}
	if errors.Is(err, runner.ErrEnded) {
		status = http.StatusConflict
	}
	writeJSON(w, status, map[string]string{"error": message})
}

func writeJSON[T any](w http.ResponseWriter, status int, value T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // a client that has gone needs no answer
}
