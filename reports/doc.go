// Package reports turns a sweep's results into plots, tables and a page, and tests
// one sweep against another for regressions.
package reports
