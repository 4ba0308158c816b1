package main

import (
	"errors"
	"strings"
	"time"
)

// seconds is a duration that may be given as a plain number.
type seconds time.Duration

func (s *seconds) String() string { return strings.TrimPrefix(time.Duration(*s).String(), "0s") }
func (s *seconds) Type() string   { return "duration" }

func (s *seconds) Set(text string) error {
	duration, err := time.ParseDuration(text)
	if err != nil {
		duration, err = time.ParseDuration(text + "s")
	}
	*s = seconds(duration)
	if err != nil || duration < 0 {
		return errors.New("it must be a time such as 90s or 2h")
	}
	return nil
}
