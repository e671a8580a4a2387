package results

import (
	"os"
	"reflect"
	"strings"
	"testing"
)

// notMeters are the numbers in Meters that need no declaration, each with the reason.
var notMeters = map[string]string{
	"samples":            "it only lies behind the throughput",
	"seconds":            "it only lies behind the throughput",
	"sink_items":         "it depends on how long the run was",
	"processing_seconds": "it is a distribution, which the probability of a miss sums up",
}

// A numberField is a number in Meters.
type numberField struct {
	// jsonKey is that of the field of Meters that holds it.
	jsonKey string
	// path names it in Go, as in "Latency.P50".
	path  string
	value reflect.Value
}

// filledMeters returns readings in which every number is 1, and those numbers.
func filledMeters() (*Meters, []numberField) {
	m := &Meters{}
	var numbers []numberField
	for field, value := range reflect.ValueOf(m).Elem().Fields() {
		jsonKey, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		numbers = append(numbers, numbersIn(numberField{jsonKey: jsonKey, path: field.Name, value: value})...)
	}
	for _, number := range numbers {
		number.set(1)
	}
	return m, numbers
}

// numbersIn returns the numbers that a field is or holds, and allocates any pointers on the way.
func numbersIn(f numberField) []numberField {
	switch {
	case f.value.CanInt() || f.value.CanUint() || f.value.CanFloat():
		return []numberField{f}
	case f.value.Kind() == reflect.Pointer:
		f.value.Set(reflect.New(f.value.Type().Elem()))
		f.value = f.value.Elem()
		return numbersIn(f)
	case f.value.Kind() == reflect.Struct:
		var numbers []numberField
		for field, value := range f.value.Fields() {
			inner := numberField{jsonKey: f.jsonKey, path: f.path + "." + field.Name, value: value}
			numbers = append(numbers, numbersIn(inner)...)
		}
		return numbers
	}
	return nil
}

func (f numberField) set(n int) { f.value.Set(reflect.ValueOf(n).Convert(f.value.Type())) }

// fieldsRead returns the numbers that a meter's reading depends on.
func fieldsRead(meter Meter) []numberField {
	m, numbers := filledMeters()
	before, _ := meter.Read(m)
	var read []numberField
	for _, number := range numbers {
		number.set(2)
		if after, _ := meter.Read(m); after != before {
			read = append(read, number)
		}
		number.set(1)
	}
	return read
}

func TestEveryNumberHasOneDeclaration(t *testing.T) {
	keysByPath := map[string][]string{}
	for _, meter := range AllMeters {
		read := fieldsRead(meter)
		if len(read) == 0 {
			t.Errorf("%s reads no field", meter.Key)
		}
		// A meter that reads several fields is derived from them, and declares none.
		if len(read) == 1 {
			keysByPath[read[0].path] = append(keysByPath[read[0].path], meter.Key)
		}
	}
	_, numbers := filledMeters()
	for _, number := range numbers {
		keys := keysByPath[number.path]
		reason, exempt := notMeters[number.jsonKey]
		if exempt && len(keys) > 0 {
			t.Errorf("%s is declared as %q, though %s", number.path, keys, reason)
		}
		if !exempt && len(keys) != 1 {
			t.Errorf("%s is declared as %q; it needs one meter in AllMeters", number.path, keys)
		}
	}
}

func TestDeclaredNamesAreUnique(t *testing.T) {
	seen := map[string]bool{}
	claim := func(kind, name string) {
		if name != "" && seen[kind+" "+name] {
			t.Errorf("the %s %s is declared twice", kind, name)
		}
		seen[kind+" "+name] = true
	}
	// Knobs and meters share the columns of a CSV file.
	for _, knob := range AllKnobs {
		claim("key", knob.Name)
	}
	for _, meter := range AllMeters {
		if meter.Key == "" || meter.Label == "" {
			t.Errorf("the meter %q, labelled %q, needs both a key and a label", meter.Key, meter.Label)
		}
		claim("key", meter.Key)
		claim("heading", meter.Heading)
		claim("plot", meter.Plot.File)
		claim("guard", meter.Guard.Name)
		for _, key := range meter.Plot.Beside {
			if _, found := FindMeter(AllMeters, key); !found {
				t.Errorf("%s is drawn beside %s, which is not declared", meter.Key, key)
			}
		}
	}
}

// The manual may give a meter under its own key, or under the stored fields that it is read from.
func TestTheManualMentionsEveryMeter(t *testing.T) {
	manual, err := os.ReadFile("../../docs/meters.md")
	if err != nil {
		t.Fatal(err)
	}
	mentions := func(key string) bool { return strings.Contains(string(manual), "`"+key+"`") }
	for _, meter := range AllMeters {
		if mentions(meter.Key) {
			continue
		}
		for _, field := range fieldsRead(meter) {
			if !mentions(field.jsonKey) {
				t.Errorf("docs/meters.md mentions neither %s nor its field %s", meter.Key, field.jsonKey)
			}
		}
	}
}
