package server

import (
	"net/http"

	"github.com/crx-radio/crx/internal/diagram"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/transform/describe"
)

// A graphReply is the radio's design, with the buffers and the cut that it runs with.
type graphReply struct {
	results.Design
	Parts map[string]int `json:"parts,omitempty"`
	// SVG is left out for a graph that is too large to draw.
	SVG string `json:"svg,omitempty"`
}

func (s *server) getGraph(w http.ResponseWriter, r *http.Request) {
	status := s.live.Status()
	design, err := describe.Radio(r.Context(), status.Radio, describe.Options{})
	if err != nil {
		refuse(w, http.StatusInternalServerError, err)
		return
	}
	design.Buffers = status.Plan.Buffers
	graph := graphReply{Design: design, Parts: status.Plan.Parts}
	if len(design.Expanded.Actors) <= diagram.MaxActors {
		graph.SVG = diagram.SVG(design.Expanded)
	}
	reply(w, graph)
}
