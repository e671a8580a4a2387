// Package soapy drives radios through SoapySDR 0.8's C interface.
//
// The library is loaded at run time, on first use, so that crx builds without cgo
// and runs without SoapySDR. [Find] lists the radios, and [Open] returns one
// channel of one of them as a [Device] that either receives or transmits.
package soapy
