package source

import (
	"fmt"
	"strings"
	"unicode"
)

// An Error is a fault at a place in a file, with its remedy where one is known.
type Error struct {
	Pos     Pos
	Message string
	Remedy  string
}

// Errorf returns an Error at p.
func (p Pos) Errorf(format string, args ...any) *Error {
	return &Error{Pos: p, Message: fmt.Sprintf(format, args...)}
}

// Fix sets the remedy and returns e.
func (e *Error) Fix(format string, args ...any) *Error {
	e.Remedy = fmt.Sprintf(format, args...)
	return e
}

// Error gives the place and message, the line, a caret and the remedy.
func (e *Error) Error() string {
	text := Printable(e.Message)
	if e.Pos.File != nil {
		before, after := e.Pos.split()
		before = Printable(tail(before))
		blank := strings.Map(func(r rune) rune {
			if r == '\t' {
				return r
			}
			return ' '
		}, before)
		text = fmt.Sprintf("%s: %s\n    %s%s\n    %s^", e.Pos, text, before, Printable(head(after)), blank)
	}
	if e.Remedy != "" {
		text += "\n  " + e.Remedy
	}
	return text
}

const excerptWidth = 100

func head(s string) string {
	if len(s) <= excerptWidth {
		return s
	}
	return strings.ToValidUTF8(s[:excerptWidth], "") + "…"
}

func tail(s string) string {
	if len(s) <= excerptWidth {
		return s
	}
	return "…" + strings.ToValidUTF8(s[len(s)-excerptWidth:], "")
}

// Printable keeps a file's control characters from reaching the terminal.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if r != '\t' && unicode.IsControl(r) {
			return '?'
		}
		return r
	}, s)
}

// maxErrors is how many faults a reader reports before it gives up.
const maxErrors = 10

// Errors collects a reader's faults, one a line of text.
type Errors []*Error

// Add records e unless its line has a fault already or the list is full.
func (l *Errors) Add(e *Error) {
	for _, old := range *l {
		if old.Pos.File == e.Pos.File && old.Pos.Line() == e.Pos.Line() {
			return
		}
	}
	if !l.Full() {
		*l = append(*l, e)
	}
}

// Full reports whether reading on is pointless.
func (l *Errors) Full() bool { return len(*l) >= maxErrors }

// Err is nil for an empty list.
func (l *Errors) Err() error {
	if len(*l) == 0 {
		return nil
	}
	return l
}

func (l *Errors) Error() string {
	texts := make([]string, len(*l))
	for i, e := range *l {
		texts[i] = e.Error()
	}
	return strings.Join(texts, "\n")
}

// Catch runs f and returns the *Error that it panicked with, if it did.
// Recursive readers unwind this way; any other panic is a bug and goes on.
func Catch(f func()) (fault *Error) {
	defer func() {
		if r := recover(); r != nil {
			var ok bool
			if fault, ok = r.(*Error); !ok {
				panic(r)
			}
		}
	}()
	f()
	return nil
}
