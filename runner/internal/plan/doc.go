// Package plan turns a radio and its knobs into a plan: the schedule, the cut among cores, the
// fused arcs and the size of every buffer. It runs nothing, and knows no back end.
package plan
