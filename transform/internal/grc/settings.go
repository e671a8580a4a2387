package grc

import (
	"fmt"
	"regexp"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/transform/internal/grnet"
	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

// The parameters that bound a block's output buffers, in items.
const (
	minoutbuf = "minoutbuf"
	maxoutbuf = "maxoutbuf"
)

// A portSetting names one of those for one output of a block.
type portSetting struct {
	block, parameter string
	port             int
}

// sizeStatement matches a snippet's call that sets one port's buffer. Unlike the parameters, it works on any block.
var sizeStatement = regexp.MustCompile(`(?s)^self\.(\w+)\.set_(min|max)_output_buffer\s*\(\s*(\d{1,5})\s*,(.*)\)$`)

// snippetSizes returns what the flowgraph's snippets set before it starts.
func (n *namespace) snippetSizes() map[portSetting]int64 {
	sizes := map[portSetting]int64{}
	for _, b := range n.flowgraph.blocks {
		if b.id != "snippet" || b.parameters["section"].text != beforeStart {
			continue
		}
		for _, s := range splitStatements(b.parameters["code"].text) {
			match := sizeStatement.FindStringSubmatch(s.text)
			if match == nil || s.indent > 0 {
				continue
			}
			setting := portSetting{block: match[1], parameter: match[2] + "outbuf", port: int(n.size(match[3]))}
			sizes[setting] = n.size(match[4])
		}
	}
	return sizes
}

// beforeStart is the section of a snippet that runs once the blocks are built.
const beforeStart = "main_after_init"

// size works out a number of items. It is 0, which GNU Radio takes as no setting, if it is not known.
func (n *namespace) size(text string) int64 {
	items, _ := n.eval(text).(pyexpr.Number)
	return int64(min(max(items.Float64(), 0), maxCount))
}

// setting returns a block's Minoutbuf or Maxoutbuf, or else that of a hierarchical block around it.
func (u *use) setting(parameter string) int64 {
	own := u.names.size(u.parameters[parameter].text)
	if own == 0 && u.owner != nil {
		return u.owner.setting(parameter)
	}
	return own
}

// readSettings gives a block's streams the sizes that take effect, and notes those that do not.
func (r *resolver) readSettings(b *grnet.Block, snippets map[portSetting]int64) {
	u := r.useFor[b]
	least, most := u.setting(minoutbuf), u.setting(maxoutbuf)
	note := func(message, remedy string) { r.report(b.Finding(diagnosis.Note, diagnosis.Setting, message, remedy)) }
	for _, parameter := range []string{minoutbuf, maxoutbuf} {
		text := u.parameters[parameter].text
		if unknown, is := u.names.eval(text).(pyexpr.Unknown); is && text != "" {
			r.report(b.Finding(diagnosis.Undecided, diagnosis.Setting,
				fmt.Sprintf("cannot work out %s of %s: %s", parameter, b.Name, unknown.Reason),
				"give the variable a number with --set NAME=VALUE"))
		}
	}
	switch {
	case len(b.Out) == 0:
	case b.IgnoresSettings && least+most > 0:
		if u.owner == nil && snippets[portSetting{block: b.Name, parameter: maxoutbuf}] == 0 {
			note(fmt.Sprintf("Minoutbuf and Maxoutbuf do nothing for %s in GNU Radio 3.10, as for any %s", b.Name, b.ID),
				fmt.Sprintf("a Python Snippet with self.%s.set_max_output_buffer(0, ITEMS), or set_min, does work", b.Name))
		}
		least, most = 0, 0
	case most > 0 && least*int64(b.Out[0].Item.Bytes()) > grnet.DefaultBytes:
		note(fmt.Sprintf("%s has both Minoutbuf and Maxoutbuf, and GNU Radio heeds only Maxoutbuf", b.Name),
			"clear Maxoutbuf, which can only make a buffer smaller")
	}
	for _, s := range b.Out {
		s.Minoutbuf, s.Maxoutbuf = least, most
		if items, isSet := snippets[portSetting{block: b.Name, parameter: minoutbuf, port: s.Output}]; isSet {
			s.Minoutbuf = items
		}
		if items, isSet := snippets[portSetting{block: b.Name, parameter: maxoutbuf, port: s.Output}]; isSet {
			s.Maxoutbuf = items
		}
	}
}
