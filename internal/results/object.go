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
		out = append(out, quote(m.Key)...)
		out = append(out, ':')
		out = append(out, m.Value...)
	}
	return append(out, '}'), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (o *Object) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	first, err := decoder.Token()
	if err != nil {
		return err
	}
	if first == nil {
		return nil // null changes nothing, as elsewhere in encoding/json
	}
	if first != json.Delim('{') {
		return fmt.Errorf("expected an object, found %v", first)
	}
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return err
		}
		member := Member{Key: fmt.Sprint(key)}
		if err := decoder.Decode(&member.Value); err != nil {
			return err
		}
		*o = append(*o, member)
	}
	return nil
}

func quote(text string) json.RawMessage {
	data, _ := json.Marshal(text) // a string always encodes
	return data
}

// Scalar writes a knob's value as a JSON number if it is one, or else as a string.
func Scalar(text string) json.RawMessage {
	if isJSONNumber(text) {
		return json.RawMessage(text)
	}
	return quote(text)
}

func isJSONNumber(text string) bool {
	// Unmarshal would also take null, and spaces around a number.
	if text == "null" || text != strings.TrimSpace(text) {
		return false
	}
	var x float64
	return json.Unmarshal([]byte(text), &x) == nil
}

// Text undoes Scalar.
func Text(value json.RawMessage) string {
	var text string
	if err := json.Unmarshal(value, &text); err != nil {
		return string(value)
	}
	return text
}
