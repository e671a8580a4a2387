package reports

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/table"
)

func (c *change) cells() []string {
	percent, p, verdict := "-", "-", c.Verdict
	if c.Old > 0 {
		percent = fmt.Sprintf("%+.1f%%", 100*(c.New/c.Old-1))
	}
	if c.P != nil {
		p = fmt.Sprintf("%.2g", *c.P)
	}
	if verdict == unchanged {
		verdict = ""
	}
	return []string{c.guard.name, c.Point, c.guard.meter.Format(c.Old), c.guard.meter.Format(c.New), percent, fmt.Sprintf("%.3g%%", 100*c.Threshold), p, verdict}
}

func (c *Comparison) table() *table.Table {
	t := &table.Table{Head: []string{"meter", "point", "old", "new", "change", "threshold", "p", ""}, Left: 2, Remark: true}
	for _, one := range c.changes {
		t.Add(one.cells()...)
	}
	return t
}

// summary is the verdict, and then what lies behind it.
func (c *Comparison) summary() []string {
	var worse []string
	for _, one := range c.changes {
		if one.Verdict == regressed {
			worse = append(worse, one.guard.name)
		}
	}
	lines := []string{"No regression."}
	if len(c.broken) > 0 {
		worse = append(worse, "now fails at "+strings.Join(c.broken, "; "))
	}
	if worse != nil {
		lines[0] = "Regression: " + strings.Join(slices.Compact(worse), ", ") + "."
	} else if c.Undecided() {
		lines[0] = "Undecided: one repeat cannot tell a change from noise. Sweep with --repeats 5."
	}
	lines = append(lines, "Medians. p allows for the number of comparisons. A change counts if it is significant, and the median and the best reading both pass the threshold.")
	if note := c.new.simulated(); note != "" {
		lines = append(lines, note)
	}
	return lines
}

// Text is the table, and then the verdict.
func (c *Comparison) Text() string {
	return c.table().Format("") + "\n" + strings.Join(c.summary(), "\n") + "\n"
}

var markup = regexp.MustCompile("[\\\\`*_\\[\\]<>|&#!~@]")

// Markdown is Text for a pull request.
func (c *Comparison) Markdown() []byte {
	plain := func(text string) string { return markup.ReplaceAllString(source.Printable(text), `\$0`) }
	summary, t := c.summary(), c.table()
	out := fmt.Appendf(nil, "### %s: %s\n\n", plain(c.new.title()), plain(summary[0]))
	for _, warning := range c.warnings {
		out = fmt.Appendf(out, "> Warning: %s\n\n", plain(warning))
	}
	for i, row := range append([][]string{t.Head}, t.Rows...) {
		for _, cell := range row {
			out = fmt.Appendf(out, "| %s ", plain(cell))
		}
		if out = append(out, "|\n"...); i == 0 {
			out = append(out, "|---|---|--:|--:|--:|--:|--:|---|\n"...)
		}
	}
	return fmt.Appendf(out, "\n%s\n", plain(strings.Join(summary[1:], " ")))
}

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Cases    []junitCase `xml:"testcase"`
	Warnings string      `xml:"system-err,omitempty"`
}

type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	Failure *junitMessage `xml:"failure"`
	Skipped *junitMessage `xml:"skipped"`
}

type junitMessage struct {
	Text string `xml:"message,attr"`
}

// JUnit has a test case for each meter at each point.
func (c *Comparison) JUnit() []byte {
	s := junitSuite{Name: c.new.title(), Failures: len(c.broken), Warnings: strings.Join(c.warnings, "\n")}
	for _, point := range c.broken {
		s.Cases = append(s.Cases, junitCase{Class: s.Name, Name: point, Failure: &junitMessage{"the point now fails"}})
	}
	for _, one := range c.changes {
		cells := one.cells()
		test, message := junitCase{Class: s.Name + "." + cells[0], Name: one.Point}, &junitMessage{fmt.Sprintf("%s to %s (%s)", cells[2], cells[3], cells[4])}
		switch one.Verdict {
		case regressed:
			test.Failure, s.Failures = message, s.Failures+1
		case untested:
			test.Skipped, s.Skipped = message, s.Skipped+1
		}
		s.Cases = append(s.Cases, test)
	}
	s.Tests = len(s.Cases)
	data, _ := xml.MarshalIndent(struct { // plain data always encodes
		XMLName xml.Name   `xml:"testsuites"`
		Suite   junitSuite `xml:"testsuite"`
	}{Suite: s}, "", "  ")
	return fmt.Appendf(nil, "%s%s\n", xml.Header, data)
}

// MarshalJSON gives what Text does.
func (c *Comparison) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Old        string    `json:"old"`
		New        string    `json:"new"`
		Regression bool      `json:"regression"`
		Changes    []*change `json:"changes"`
		Broken     []string  `json:"now_failing,omitempty"`
		Warnings   []string  `json:"warnings,omitempty"`
	}{c.old.name, c.new.name, c.Regressed(), c.changes, c.broken, c.warnings})
}

// Write puts the overlaid plots and report.html in dir, as Report.Write does.
func (c *Comparison) Write(dir string, formats ...string) error {
	var all []series
	for i, r := range []*Report{c.old, c.new} {
		for _, one := range group(r.points, varied(r.points)) {
			one.label = strings.TrimSuffix([]string{"Old", "New"}[i]+", "+one.label, ", ")
			all = append(all, one)
		}
	}
	var figures []figure
	for _, s := range chiefMeters {
		figures = append(figures, figure{s.Plot.File, againstScale(s, c.new.title(), c.new.note(), all)})
	}
	summary := c.summary()
	return writeOverview(dir, formats, figures, page{Title: c.old.name + " and " + c.new.name, Lead: summary[0], Sections: []section{
		{Title: "Changes", Tables: []*table.Table{c.table()}, Lines: append(summary[1:], c.warnings...)},
	}})
}
