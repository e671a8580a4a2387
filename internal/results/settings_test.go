package results

import (
	"encoding/json"
	"reflect"
	"slices"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/crx-radio/crx/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func TestSettingsKeepTheirStoredForm(t *testing.T) {
	tests := []struct {
		settings Settings
		want     string
	}{
		{
			settings: Settings{Knobs: Knobs{Scale: 4, Cores: 2}},
			want:     `{"scale":4,"cores":2}`,
		},
		{
			settings: Settings{Knobs: Knobs{Cores: 1}, BackEnd: "gnuradio", Machine: "m"},
			want:     `{"scale":0,"cores":1,"baseline":true,"engine":"gnuradio","machine":"m"}`,
		},
		{
			settings: Settings{
				Knobs: Knobs{Scale: 1, Cores: 1},
				Spec:  map[string]string{"scale": "2.50", "gain": "high", "spec.x": "1"},
			},
			want: `{"scale":1,"cores":1,"gain":"high","spec.scale":2.50,"spec.spec.x":1}`,
		},
	}
	for _, test := range tests {
		if got := test.settings.Key(); got != test.want {
			t.Errorf("got %s, want %s", got, test.want)
		}
	}
}

// drawSettings draws all that is stored of a point. The spec's knobs are often named like crx's
// own, and their values often look like JSON of another type.
func drawSettings(t *rapid.T) Settings {
	takenNames := slices.Clone(reservedNames)
	for _, knob := range AllKnobs {
		takenNames = append(takenNames, knob.Name, SpecPrefix+knob.Name)
	}
	names := rapid.OneOf(rapid.SampledFrom(takenNames), rapid.Just(SpecPrefix), rapid.String())
	likeJSON := []string{"", "0", "-0", "1.50", "1e999", " 1", "007", "null", "true", `"a"`, "{}"}
	values := rapid.OneOf(rapid.SampledFrom(likeJSON), rapid.String())

	var s Settings
	s.Scale = rapid.IntMin(0).Draw(t, "scale")
	s.Baseline = s.Scale == 0
	s.Cores = rapid.IntMin(1).Draw(t, "cores")
	s.BackEnd = rapid.SampledFrom([]string{"", "gnuradio", "2"}).Draw(t, "back end")
	s.Machine = values.Draw(t, "machine")
	if spec := rapid.MapOf(names, values).Draw(t, "spec"); len(spec) > 0 {
		s.Spec = spec
	}
	return s
}

// checkRoundTrip takes either kind of test, as rapid's is not a testing.TB.
func checkRoundTrip(t interface{ Fatalf(string, ...any) }, s Settings) {
	data, err := json.Marshal(s)
	if err != nil {
		t.Fatalf("%+v: %v", s, err)
	}
	var got Settings
	if err := json.Unmarshal(data, &got); err != nil {
		t.Fatalf("%s: %v", data, err)
	}
	if !reflect.DeepEqual(got, s) {
		t.Fatalf("%+v was stored as %s, and read as %+v", s, data, got)
	}
}

func TestSettingsSurviveJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkRoundTrip(t, drawSettings(t)) })
}

func TestBadSettingsAreRefused(t *testing.T) {
	for _, text := range []string{`[1]`, `{"scale":-1}`, `{"scale":1.5}`, `{"scale":1,"cores":"many"}`} {
		var s Settings
		if err := json.Unmarshal([]byte(text), &s); err == nil {
			t.Errorf("%s was read as %+v", text, s)
		}
	}
}

// FuzzSettings holds that whatever can be read is the same after it is stored and read again.
func FuzzSettings(f *testing.F) {
	f.Add(`{"scale":2,"cores":1,"noise.gain":2.5}`)
	f.Add(`{"scale":0,"cores":2,"baseline":true,"engine":"gnuradio","machine":"m"}`)
	f.Add(`{"spec.scale":"x","spec.spec.":null,"pin":[1, 2]}`)
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) {
			return // files are decoded before they are parsed
		}
		var s Settings
		if err := json.Unmarshal([]byte(text), &s); err != nil {
			return
		}
		checkRoundTrip(t, s)
	})
}
