package pyexpr

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/testenv"
)

func eval(text string, dialect Dialect) Value {
	scope := func(name string) Value {
		if name == "rate" {
			return Int(48000)
		}
		return nil
	}
	return new(Interpreter).Eval(text, scope, dialect)
}

var examples = []string{
	"1 + 2 * 3", "-2 ** 2", "2 ** -2", "2 ** 3 ** 2", "-7 // 2", "-7 % 3", "7 % -3", "7.5 // -2", "1 // 0.1", "-7.5 % 2",
	"int(-3.7)", "int(rate / 7e3)", "(int)(rate / 12000)", "int(0.3 / 0.1)", "int('12') + float(' 2.5')",
	"1 << 4 + 1", "0x10 >> 2", "5 & 3 | 8 ^ ~1", "2 ** 70 % 7", "round(2.5)", "1_000.", "1.5e6 / rate",
	"len([1, 2,] * 3 + [4])", "(1, 5)[-1]", "sum((1, 2))", "max(1, .5)", "min([3, 2])", "{'a': 1, 2: 3}[2]",
	"3 if 'c' in 'fcf' and not 0 else unknown", "0 or 4", "1 < 2 < 3", "3 > 2 > 2", "4 not in [1]", "rate is None",
	"math.ceil(math.log2(1000))", "math.pi # half a turn", "pow(4, 0.5)", "math.log(8, 2)", "math.gcd(44100, rate)",
	"sum(i * j for i in range(5) if i % 2 for j in range(1, i))", "len([a for a, b in zip('abc', range(9))])",
	"sum(list(range(10))[7:1:-2])", "len('abcdef'[-2:])", "sum([1, 2, 3][::-1][:2])", "len(range(9, 0, -4))",
	"abs(3 + 4j)", "((1 + 2j) * 1j).real", "sum(map(lambda x: 2 * x, [1, 2]))", `len("a\n\x41\"" r'\n' '''it's''')`,
	"int('C3_4'[1:].split('_')[1])", "'1101'.count('1')", "ord('A')", "len(str(1200))",
	"len(numpy.ones(10) * 3)", "len(numpy.convolve([1] * 4, (1, 2, 3)))", "numpy.sum(2 * numpy.arange(4) + 1)",
	"len(numpy.arange(0, 1, 0.3))", "len(numpy.concatenate((numpy.zeros(3), [1])))", "len(numpy.sqrt([1, 4]))",
}

// randomArithmetic returns an expression of ints and floats.
func randomArithmetic(r *rand.Rand, depth int) string {
	if depth == 0 {
		return []string{"3", "7", "-12", "0.1", "2.5", "1e3", "rate"}[r.IntN(7)]
	}
	operator := []string{"+", "-", "*", "/", "//", "%"}[r.IntN(6)]
	wrapper := []string{"", "", "int", "round", "abs"}[r.IntN(5)]
	return fmt.Sprintf("%s(%s %s %s)", wrapper, randomArithmetic(r, depth-1), operator, randomArithmetic(r, r.IntN(depth)))
}

const printValues = `
import math, sys, numpy
rate = 48000
for text in sys.argv[1:]:
    try:
        print(float(eval(text)))
    except ZeroDivisionError:
        print("nan")
`

func TestAgainstPython(t *testing.T) {
	texts := examples
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		texts = append(texts, randomArithmetic(r, 3))
	}
	out, err := exec.Command(testenv.GNURadio(t), append([]string{"-c", printValues}, texts...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	for i, line := range strings.Fields(string(out)) {
		want, _ := strconv.ParseFloat(line, 64)
		got := eval(texts[i], Python3)
		n, isNumber := got.(Number)
		if isNumber == math.IsNaN(want) || math.Abs(n.float-want) > 1e-12*math.Abs(want) {
			t.Errorf("%s is %v; Python has %v", texts[i], got, want)
		}
	}
}

func TestAFloatMeansItsFraction(t *testing.T) {
	if got := eval("0.3 / 0.1 * 1.001", Python3).(Number).Rat().String(); got != "3003/1000" {
		t.Errorf("got %s", got)
	}
}

func TestPython2(t *testing.T) {
	for text, want := range map[string]float64{"7 / 2": 3, "7 / 2.": 3.5, "round(2.5)": 3, "10L / 4": 2, "010": 8} {
		if got := eval(text, Python2).(Number).float; got != want {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
}

func TestAListOfUnknownsHasALength(t *testing.T) {
	got := eval("len([random.random() for i in range(rate)] + [secret] * 2)", Python3)
	if n, _ := got.(Number); n.float != 48002 {
		t.Errorf("got %v", got)
	}
}

func TestUnknowns(t *testing.T) {
	for text, want := range map[string]string{
		"":          "it is empty",
		"1/0":       "divides by zero",
		"9**9**9":   "too large",
		"[0]*10**9": "limit of 20,000,000 steps",
		"[0 for i in range(10**5) for j in range(10**5)]": "limit of 20,000,000 steps",
		"(lambda f: f(f))(lambda f: f(f))":                "calls nest past the limit",
		"__import__('os')":                                "__import__ is no variable",
		"math.erf(1)":                                     "erf of math",
		"max([1, secret])":                                "secret is no variable",
		"max(1, 2, key=abs)":                              "only Python can use",
		"1 +":                                             "ends too soon",
		"(1":                                              "ends too soon",
		"1 2":                                             `"2" is not expected`,
		strings.Repeat("(", 1000):                         "nests past the limit",
		strings.Repeat("-", 1000) + "1":                   "nests past the limit",
	} {
		got := eval(text, Python3)
		if unknown, _ := got.(Unknown); !strings.Contains(unknown.Reason, want) {
			t.Errorf("%.30s gave %.80v, want %q", text, got, want)
		}
	}
}

// FuzzEval holds that brackets change no number.
func FuzzEval(f *testing.F) {
	for _, text := range examples {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		bare, isNumber := eval(text, Python3).(Number)
		bracketed, stillNumber := eval("("+text+"\n)", Python3).(Number)
		if isNumber && stillNumber && bare.compare(bracketed) != 0 {
			t.Errorf("%v, and in brackets %v", bare, bracketed)
		}
	})
}
