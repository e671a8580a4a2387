//go:build !amd64 || purego

package dsp

var vector, quickStrings = false, false

// These are never called: they let the dispatch compile without assembly.

func scaleAVX2(_, _ []float32, _ float32)                              {}
func addAVX2(_, _, _ []float32)                                        {}
func multiplyAVX2(_, _, _ []complex64)                                 {}
func rotateAVX2(_, _ []complex64, _ *[8]complex64, _, _ float32)       {}
func productsAVX2(_, _ []complex64, _ *float32)                        {}
func splitAVX2(_, _, _ []complex64)                                    {}
func signsAVX2(_ []byte, _ []complex64)                                {}
func firAVX2(_, _, _ []float32, _ int)                                 {}
func doubleAVX2(_, _ []complex64, _ [][2]float32)                      {}
func gaussianAVX2(_ []float32, _ *[4][8]uint32, _ float32)             {}
func halveAVX2(_, _ []complex64, _ [][2]complex64)                     {}
func turnAVX2(_, _ []complex64, _, _ float32)                          {}
func streamAVX2(_, _ []byte)                                           {}
func trellisAVX2(_ []uint64, _ []int16, _ *[64]int16, _ *[2][32]int16) {}
func butterfliesAVX2(_, _ []complex64)                                 {}
func cascadeAVX2(_, _, _ []float32)                                    {}
func anglesAVX2(_ []float32, _ []complex64, _ float32)                 {}
func decimateAVX2(_, _ []complex64, _ [][2][8]float32, _, _ int)       {}
func moveString(_, _ []byte)                                           {}
