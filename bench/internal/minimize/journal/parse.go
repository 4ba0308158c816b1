package journal

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/blossombench/blossombench/methods"
)

// parse returns the evaluations, and the length of the part of the file that is whole.
func parse(raw []byte, want Header) (evaluations []methods.Evaluation, whole int, err error) {
	number := 0
	for line := range bytes.Lines(raw) {
		switch number++; {
		case number == 1:
			if err := checkHeader(bytes.TrimPrefix(line, []byte("\ufeff")), want); err != nil {
				return nil, 0, err
			}
		case len(bytes.TrimSpace(line)) > 0:
			e, err := parseEntry(line, want)
			if err != nil && !json.Valid(line) && !bytes.HasSuffix(line, []byte("\n")) {
				return evaluations, whole, nil
			} else if err != nil {
				return nil, 0, fmt.Errorf("line %d: %w; mend or delete that line", number, err)
			}
			evaluations = append(evaluations, e)
		}
		whole += len(line)
	}
	return evaluations, whole, nil
}

func checkHeader(line []byte, want Header) error {
	var got Header
	var bounds struct{ Lower, Upper []*float64 }
	switch err := cmp.Or(json.Unmarshal(line, &got), json.Unmarshal(line, &bounds)); {
	case got.Format > format:
		return fmt.Errorf("it has format version %d, and this release reads up to %d; upgrade blossombench to read it", got.Format, format)
	case err != nil || got.Format < 1:
		return errors.New("the file exists, and is not a journal")
	case slices.Contains(slices.Concat(bounds.Lower, bounds.Upper), nil):
		return errors.New("line 1: one of its bounds is not a number")
	case !slices.Equal(got.Command, want.Command):
		return fmt.Errorf("it holds values of another command, %q", got.Command)
	case !slices.Equal(got.Lower, want.Lower) || !slices.Equal(got.Upper, want.Upper):
		return fmt.Errorf("it has other bounds, from %v to %v", got.Lower, got.Upper)
	}
	return nil
}

func parseEntry(line []byte, header Header) (methods.Evaluation, error) {
	var e struct {
		X []json.RawMessage // a float64 would take null for 0
		Y json.RawMessage
	}
	if err := json.Unmarshal(line, &e); err != nil {
		return methods.Evaluation{}, errors.New("it is not an evaluation")
	}
	x := make([]float64, len(e.X))
	for i, text := range e.X {
		var err error
		if x[i], err = strconv.ParseFloat(string(text), 64); err != nil {
			return methods.Evaluation{}, fmt.Errorf("its x holds %.20s, which is not a number", text)
		}
	}
	y, err := strconv.ParseFloat(string(bytes.Trim(e.Y, `"`)), 64)
	evaluation := methods.Evaluation{X: x, Y: y}
	if err != nil {
		return evaluation, errors.New("its y is not a number")
	}
	if (methods.Task{Lower: header.Lower, Upper: header.Upper, Budget: 1, Known: []methods.Evaluation{evaluation}}).Validate() != nil {
		return evaluation, errors.New("its x is not a point of the box")
	}
	return evaluation, nil
}
