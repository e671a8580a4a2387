// Package recording streams samples to and from files: raw, WAV and SigMF.
//
// A recording's [Format] has two parts: a [Datatype], which is how one sample is
// stored, and a [Container], which is what surrounds the samples. [FormatOf]
// works out both from a file's name. [Open] then returns a [Reader], and [Create]
// a [Writer]. Both deal in complex64, with full scale at ±1, whatever is stored.
package recording
