package source

import (
	"strings"
	"testing"
)

func TestAnIncludePastTheTokenLimitNamesThatLimit(t *testing.T) {
	p, file := &Program{tokens: maxTokens + 1}, &File{Name: "small.csp", Text: "x = 1"}
	if fault := p.Include(file.At(0), file); fault == nil || !strings.Contains(fault.Message, "4,000,000 tokens") {
		t.Errorf("got %v", fault)
	}
}
