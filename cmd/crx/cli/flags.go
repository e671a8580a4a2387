package cli

import (
	"fmt"
	"maps"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func registerJSON(cmd *cobra.Command, asJSON *bool) {
	cmd.Flags().BoolVar(asJSON, "json", false, "print JSON")
}

// A parsedFlag hands its text to a function. Unlike pflag's Func, it also keeps the text, so
// that --slurm can pass it on.
type parsedFlag struct {
	text string
	// placeholder stands for the value in the help, unless the usage has a word in backquotes.
	placeholder string
	parse       func(text string) error
}

func (f *parsedFlag) String() string { return f.text }
func (f *parsedFlag) Type() string   { return f.placeholder }

func (f *parsedFlag) Set(text string) error {
	f.text = text
	return f.parse(text)
}

// A listFlag is one of pflag's lists with a placeholder of its own for the help.
type listFlag struct {
	pflag.Value
	pflag.SliceValue
	placeholder string
}

func (f listFlag) Type() string { return f.placeholder }

// registerList adds a flag that takes words with commas between, and may be repeated.
func registerList(cmd *cobra.Command, name, placeholder, usage string) *[]string {
	words := cmd.Flags().StringSlice(name, nil, usage)
	f := cmd.Flags().Lookup(name)
	f.Value = listFlag{Value: f.Value, SliceValue: f.Value.(pflag.SliceValue), placeholder: placeholder}
	f.DefValue = "" // or the help would give "[]" as the default
	return words
}

// bufferFlags give arcs sizes of their own. Each is ARC=ITEMS.
type bufferFlags []string

func (f *bufferFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar((*[]string)(f), "buffer", nil,
		"give one arc a size of its own, as `ARC=ITEMS`; may be repeated")
}

// sizes returns the sizes by arc, laid over some earlier ones, which it leaves as they are.
func (f *bufferFlags) sizes(earlier map[string]int) (map[string]int, error) {
	if len(*f) == 0 {
		return earlier, nil
	}
	sizes := map[string]int{}
	maps.Copy(sizes, earlier)
	for _, pair := range *f {
		arc, value, _ := cutPair(pair)
		items, err := strconv.Atoi(value)
		if err != nil {
			return nil, fmt.Errorf("--buffer %s has no whole number of items\n"+
				"  write --buffer ARC=ITEMS; `crx check` lists the arcs", pair)
		}
		sizes[arc] = items
	}
	return sizes, nil
}

// cutPair splits NAME=VALUE, and drops the spaces around each side.
func cutPair(pair string) (name, value string, found bool) {
	name, value, found = strings.Cut(pair, "=")
	return strings.TrimSpace(name), strings.TrimSpace(value), found
}
