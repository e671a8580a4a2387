package results

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
)

// An Object is JSON whose keys keep their order.
type Object []Member

// A Member is a key with its value, already in JSON.
type Member struct {
	Key   string
	Value json.RawMessage
}

// MarshalJSON implements json.Marshaler.
func (o Object) MarshalJSON() ([]byte, error) {
	out := []byte{'{'}
	for i, m := range o {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(append(append(out, quote(m.Key)...), ':'), m.Value...)
	}
	return append(out, '}'), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (o *Object) UnmarshalJSON(data []byte) error {
	d := json.NewDecoder(bytes.NewReader(data))
	if open, err := d.Token(); err != nil || open == nil {
		return err
	} else if open != json.Delim('{') {
		return fmt.Errorf("expected an object, found %v", open)
	}
	for d.More() {
		key, err := d.Token()
		m := Member{Key: fmt.Sprint(key)}
		if err == nil {
			err = d.Decode(&m.Value)
		}
		if err != nil {
			return err
		}
		*o = append(*o, m)
	}
	return nil
}

func quote(text string) json.RawMessage {
	data, _ := json.Marshal(text) // a string always encodes
	return data
}

// Scalar writes a knob's value as a JSON number if it is one, or else as a string.
func Scalar(text string) json.RawMessage {
	var x float64
	if json.Unmarshal([]byte(text), &x) == nil && text != "null" && text == strings.TrimSpace(text) {
		return json.RawMessage(text)
	}
	return quote(text)
}

// Text undoes Scalar.
func Text(value json.RawMessage) (text string) {
	if json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return text
}
