// Package results declares crx's knobs and meters, and the files that measurements are stored in.
//
// Each knob is declared once, in knobs.go, and each meter once, in meters.go. Flags, plan files,
// tables, CSV, JSON, plots, goals and the HTTP interface are made from those declarations.
package results
