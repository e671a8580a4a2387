package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/sdf"
)

// A status is an exit status. As an error, it means that the cause has already been printed.
type status int

const (
	holds     status = 0
	failed    status = 1 // a verdict went against the radio
	badInput  status = 2
	undecided status = 3 // a limit or an interrupt came before a verdict
)

func (s status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// asError returns the status as a command's error, which is nil if all holds.
func (s status) asError() error {
	if s == holds {
		return nil
	}
	return s
}

// bySeverity lists the statuses from best to worst, which is not the order of their numbers.
var bySeverity = []status{holds, undecided, failed, badInput}

// worse returns the more severe of two statuses.
func worse(a, b status) status {
	if slices.Index(bySeverity, b) > slices.Index(bySeverity, a) {
		return b
	}
	return a
}

// A verdictError is a finding about the radio, and not a fault in the input. Its status is failed.
type verdictError struct{ error }

// A limitError says that a limit was reached before a verdict. Its status is undecided.
type limitError struct{ error }

// explain prints an error, unless that has been done, and returns its status.
func explain(err error) status {
	if err == nil {
		return holds
	}
	if s, printed := errors.AsType[status](err); printed {
		return s
	}
	fmt.Fprintln(os.Stderr, err)

	_, isVerdict := errors.AsType[verdictError](err)
	_, isStall := errors.AsType[*diagnosis.StallError](err)
	_, isLimit := errors.AsType[limitError](err)
	cutShort := errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
	switch {
	case isVerdict, isStall:
		return failed
	case isLimit, cutShort:
		return undecided
	}
	return badInput
}

// atLimit restates the error of an analysis that ran out of time or room. The analysis is
// named by what. Any other error comes back as it is.
func atLimit(what string, err error) error {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return limitError{error: fmt.Errorf("%s ran out of time; raise --timeout", what)}
	case errors.Is(err, context.Canceled):
		return limitError{error: fmt.Errorf("%s was interrupted", what)}
	case errors.Is(err, sdf.ErrTooLarge), errors.Is(err, sdf.ErrUnfolding), errors.Is(err, sdf.ErrEndless):
		return limitError{error: fmt.Errorf("%s stopped: %w", what, err)}
	}
	return err
}
