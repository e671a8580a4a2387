package server

import (
	"encoding/binary"
	"errors"
	"math"
	"net/http"
	"slices"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner"
)

// A sample is a number's real and imaginary parts.
type sample [2]float64

// getArc gives the numbers in an arc's recent items.
func (s *server) getArc(w http.ResponseWriter, r *http.Request) {
	status := s.live.Status()
	name := r.PathValue("name")
	arc := slices.IndexFunc(status.Plan.Buffers, func(b runner.Buffer) bool { return b.Arc == name })
	if arc < 0 {
		refuse(w, http.StatusNotFound, errors.New("there is no such arc; GET /v1/graph lists them"))
		return
	}
	if status.Plan.Buffers[arc].Fused {
		const message = "this arc is fused away, so it keeps no items; serve with --buffer ARC=ITEMS to watch it"
		refuse(w, http.StatusConflict, errors.New(message))
		return
	}
	samples := []sample{} // so that JSON has a list even for none
	if arc < len(status.Recent) {
		item := status.Radio.Flow.Arcs[arc].Item
		for raw := range slices.Chunk(status.Recent[arc], item.Bytes()/item.Length) {
			samples = append(samples, decodeSample(item.Scalar, raw))
		}
	}
	reply(w, map[string][]sample{"samples": samples})
}

// decodeSample reads one number as a buffer holds it.
func decodeSample(scalar block.Scalar, raw []byte) sample {
	switch scalar {
	case block.Byte:
		return sample{float64(raw[0])}
	case block.Int16:
		return sample{float64(int16(binary.LittleEndian.Uint16(raw)))}
	case block.Int32:
		return sample{float64(int32(binary.LittleEndian.Uint32(raw)))}
	case block.Complex:
		return sample{decodeFloat(raw), decodeFloat(raw[len(raw)/2:])}
	}
	return sample{decodeFloat(raw)}
}

// decodeFloat reads a float32. It gives 0 for NaN and the infinities, which JSON lacks.
func decodeFloat(raw []byte) float64 {
	x := float64(math.Float32frombits(binary.LittleEndian.Uint32(raw)))
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0
	}
	return x
}
