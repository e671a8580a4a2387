package domain

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// reserved are words that Python, Companion or Ptolemy II has a use for.
var reserved = strings.Fields(`
	add analog and as assert blocks break buffer_scale class connect continue def del digital e
	elif else except filter finally firdes float for from global gr i if import in in_file int is j
	lambda len lock math max min name nonlocal not np numpy options or os out_file pass pi raise
	return rf_in_file rf_out_file run self signal start stop sum sys try type wait while window with
	yield`)

var notInName = regexp.MustCompile(`[^A-Za-z0-9]+`)

// A namespace is the names that a model has used.
type namespace map[string]bool

// fresh returns an unused name that is like the one wished for, and valid in either tool.
func (used namespace) fresh(wish string) string {
	base := strings.Trim(notInName.ReplaceAllString(wish, "_"), "_")
	if base == "" || unicode.IsDigit(rune(base[0])) {
		base = "x" + base
	}
	name := base
	for n := 0; used[name] || slices.Contains(reserved, name); n++ {
		name = fmt.Sprint(base, "_", n)
	}
	used[name] = true
	return name
}
