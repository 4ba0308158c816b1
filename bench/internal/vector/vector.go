// Package vector spells lists of numbers in JSON, exactly, however long they are.
package vector

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
)

// MaxLength is the most residuals of one evaluation.
const MaxLength = 100_000

// longestList is the most numbers that are written for a person to read.
const longestList = 1000

// Vector is a list in which NaN and the infinities are strings.
// A long one is a single string, as Pack gives it, which is far quicker to read.
type Vector []float64

// Pack gives the numbers as little-endian doubles in base64.
func (v Vector) Pack() string {
	raw, _ := binary.Append(nil, binary.LittleEndian, []float64(v)) // floats have a fixed size
	return base64.StdEncoding.EncodeToString(raw)
}

// Unpack undoes Pack.
func Unpack(text string) (Vector, error) {
	raw, err := base64.StdEncoding.DecodeString(text)
	if err != nil || len(raw)%8 != 0 {
		return nil, fmt.Errorf("%.20q is neither a list nor doubles in base64", text)
	}
	v := make([]float64, len(raw)/8)
	_, err = binary.Decode(raw, binary.LittleEndian, v)
	return v, err
}

// MarshalJSON keeps every bit.
func (v Vector) MarshalJSON() ([]byte, error) {
	if len(v) > longestList {
		return []byte(`"` + v.Pack() + `"`), nil
	}
	text := []byte{'['}
	for _, value := range v {
		number := strconv.FormatFloat(value, 'g', -1, 64)
		if math.IsNaN(value) || math.IsInf(value, 0) {
			number = strconv.Quote(number)
		}
		text = append(append(text, number...), ',')
	}
	return append(bytes.TrimSuffix(text, []byte(",")), ']'), nil
}

// UnmarshalJSON takes either form at any length. It refuses a null in the list, which the standard one would take for 0.
func (v *Vector) UnmarshalJSON(text []byte) (err error) {
	if text[0] == '"' {
		*v, err = Unpack(string(bytes.ReplaceAll(text[1:len(text)-1], []byte(`\/`), []byte("/"))))
		return err
	}
	var items []json.RawMessage
	if json.Unmarshal(text, &items) != nil {
		return fmt.Errorf("%.20s is not a list of numbers", text)
	}
	*v = nil
	for _, item := range items {
		value, err := strconv.ParseFloat(string(bytes.Trim(item, `"`)), 64)
		if err != nil && !errors.Is(err, strconv.ErrRange) {
			return fmt.Errorf("a list holds %.20s, which is not a number", item)
		}
		*v = append(*v, value)
	}
	return nil
}

// CheckResiduals refuses none, and too many.
func CheckResiduals(residuals []float64) error {
	if len(residuals) == 0 || len(residuals) > MaxLength {
		return fmt.Errorf("it gave %d residuals; there must be from 1 to %d", len(residuals), MaxLength)
	}
	return nil
}
