// Package filter holds the filters, the resampler and the Fourier transform.
package filter
