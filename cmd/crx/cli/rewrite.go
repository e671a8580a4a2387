package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/crx-radio/crx/cmd/crx/internal/batch"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

// A writtenFlowgraph is the file of tune --write, with how it stands against the goals by its own settings.
type writtenFlowgraph struct {
	File   string           `json:"file"`
	Met    bool             `json:"met"`
	Goals  []runner.Outcome `json:"goals"`
	Meters *runner.Meters   `json:"meters"`
	Notes  []string         `json:"notes,omitempty"`

	measured tuning
}

// checkWrite refuses a --write that could not be done, before any measuring. It chooses the engine.
func (c *tuneCommand) checkWrite(spec *transform.Spec, grid *batch.Grid) error {
	switch {
	case !spec.IsFlowgraph():
		return fmt.Errorf("--write is for a GNU Radio flowgraph, and %s is not one\n"+
			"  --save keeps its configuration", spec.Name)
	case c.write == pipe:
		return errors.New("--write cannot be a pipe, as the results are printed\n  name a file")
	case c.saving.path != "" && sameFile(c.write, c.saving.path):
		return errors.New("--write and --save name one file\n  give each its own")
	case grid.Engines() != nil && !slices.Equal(grid.Engines(), []string{runner.GNURadio}):
		return errors.New("--write sets GNU Radio's buffers, so it needs --engine gnuradio")
	}
	if grid.Engines() == nil {
		if err := grid.Add(results.BackEndKnob.Name, []string{runner.GNURadio}); err != nil {
			return err
		}
	}
	return checkOutput(c.write, c.saving.force)
}

// rewrite writes the flowgraph with the buffers that were found, once it has measured it.
func (c *tuneCommand) rewrite(ctx context.Context, tuner *runner.Tuner, found *runner.Tuning) (*writtenFlowgraph, error) {
	fmt.Fprintln(os.Stderr, "measuring the flowgraph as it is to be written")
	rewriting, err := tuner.Rewrite(ctx, found)
	if err != nil {
		return nil, fmt.Errorf("%s was not written: %w", c.write, err)
	}
	if err := save(c.write, rewriting.Text, c.saving.force); err != nil {
		return nil, err
	}
	notes := rewriting.Notes
	if len(found.Radio.Spec.Options().Set) > 0 {
		notes = append(notes, "it was measured with the values of --set and --knob, but its variables are as they were")
	}
	measured := rewriting.Tuning
	return &writtenFlowgraph{
		File:     c.write,
		Met:      measured.Met,
		Goals:    measured.Outcomes,
		Meters:   measured.Meters,
		Notes:    notes,
		measured: newTuning(measured, ""),
	}, nil
}

func (w *writtenFlowgraph) text() string {
	verdict := "meets its goals"
	if !w.Met {
		verdict = "does NOT meet its goals"
	}
	text := fmt.Sprintf("Wrote %s. Measured with only its own settings, it %s.\n", w.File, verdict)
	text += w.measured.goalTable().Format("  ") + allocatedText(w.Meters)
	if !w.Met {
		text += w.measured.queuesText()
	}
	for _, note := range w.Notes {
		text += "note: " + note + "\n"
	}
	return text
}
