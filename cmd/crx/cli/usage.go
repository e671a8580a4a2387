package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/crx-radio/crx/internal/spelling"
)

// flagForms say what a flag of each type takes, in place of its parser's own words.
var flagForms = map[string]string{
	"duration": "a time with its unit, such as 500ms or 2s",
	"int":      "a whole number",
	"intSlice": "whole numbers with commas between, such as 1,2,4",
	"float64":  "a number",
	"bool":     "true or false",
}

func explainFlag(cmd *cobra.Command, err error) error {
	remedy := fmt.Sprintf("see `%s --help`", cmd.CommandPath())
	if bad, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		if form := flagForms[bad.GetFlag().Value.Type()]; form != "" {
			return fmt.Errorf("--%s cannot be %q\n  write %s", bad.GetFlag().Name, bad.GetValue(), form)
		}
		return fmt.Errorf("--%s cannot be %q\n  %w", bad.GetFlag().Name, bad.GetValue(), bad.Unwrap())
	} else if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
		remedy = spelling.Hint("--"+unknown.GetSpecifiedName(), names, remedy)
		if group := unknown.GetSpecifiedShortnames(); group != "" {
			remedy = spelling.Hint("--"+group, names, remedy)
		}
	}
	return fmt.Errorf("%w\n  %s", err, remedy)
}

// arguments checks their number; most is 0 for no limit.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || most > 0 && len(args) > most {
			return fmt.Errorf("usage: %s\n  see `%s --help`", cmd.UseLine(), cmd.CommandPath())
		}
		return nil
	}
}
