package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/crx-radio/crx/internal/atomicfile"
)

// printJSON writes one object on one line.
func printJSON[T any](w io.Writer, value T) error {
	e := json.NewEncoder(w)
	e.SetEscapeHTML(false)
	return e.Encode(value)
}

// A failure is what --json prints when a command gets no result.
type failure struct {
	Spec  string `json:"spec"`
	Error string `json:"error"`
}

func printNotes(notes []string) {
	for _, note := range notes {
		fmt.Fprintln(os.Stderr, "note:", note)
	}
}

func printWarnings(warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(os.Stderr, "warning:", warning)
	}
}

// A progress is a bar on a terminal, and elsewhere a line now and then.
type progress struct {
	label          string
	bar            *progressbar.ProgressBar
	start, printed time.Time
}

func newProgress(label string) *progress {
	p := &progress{label: label, start: time.Now()}
	if term.IsTerminal(int(os.Stderr.Fd())) {
		p.bar = progressbar.NewOptions(1000, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false), progressbar.OptionClearOnFinish(), progressbar.OptionSetWidth(30))
	}
	return p
}

// update takes the expected time covered, and corrects the rest by the time taken.
func (p *progress) update(done, total time.Duration) {
	share, left := done.Seconds()/max(total.Seconds(), 1e-9), total-done
	if done > total/20 && done > 0 {
		left = time.Duration(float64(left) * float64(time.Since(p.start)) / float64(done))
	}
	text := fmt.Sprintf("%s, about %v left", p.label, left.Round(time.Second))
	if p.bar != nil {
		p.bar.Describe(text)
		_ = p.bar.Set(int(999 * share)) // a bar that cannot be drawn stops nothing
	} else if time.Since(p.printed) > 10*time.Second {
		p.printed = time.Now()
		fmt.Fprintf(os.Stderr, "%3.0f%% %s\n", 100*share, text)
	}
}

func (p *progress) finish() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}

// save writes a file that the user may go on to edit; - is standard output.
func save(path string, data []byte, force bool) error {
	if path == "-" {
		_, err := os.Stdout.Write(data)
		return err
	} else if err := mayWrite(path, force); err != nil {
		return err
	}
	return atomicfile.Write(path, data)
}

func mayWrite(path string, force bool) error {
	if !force && atomicfile.Exists(path) {
		return fmt.Errorf("%s exists\n  choose another name, or add --force to replace it", path)
	}
	return nil
}

// extension is in small letters, without its dot.
func extension(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}
