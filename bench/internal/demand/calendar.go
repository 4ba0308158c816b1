package demand

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

var (
	timeOfDay  = regexp.MustCompile(`(?i)[ T]+\d{1,2}:\d\d.*$`)
	dayName    = regexp.MustCompile(`(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*`)
	dateBreaks = regexp.MustCompile(`[-/., ]+`)

	unambiguous = []string{
		"2006 1 2", "20060102", "2 Jan 2006", "2 Jan 06", "2 January 2006", "2 January 06", "Jan 2 2006", "January 2 2006", "2006 Jan 2",
	}
	dayFirst   = slices.Concat(unambiguous, []string{"2 1 2006", "2 1 06"})
	monthFirst = slices.Concat(unambiguous, []string{"1 2 2006", "1 2 06"})
)

func readDate(text string, layouts []string) (time.Time, bool) {
	text = dayName.ReplaceAllString(timeOfDay.ReplaceAllString(text, ""), "")
	text = strings.TrimSpace(dateBreaks.ReplaceAllString(text, " "))
	if days, err := strconv.Atoi(text); err == nil && len(text) == 5 { // a spreadsheet's count of days
		return time.Date(1899, time.December, 30+days, 0, 0, 0, 0, time.UTC), true
	}
	for _, layout := range layouts {
		if date, err := time.Parse(layout, text); err == nil {
			return date, true
		}
	}
	return time.Time{}, false
}

// halfHour is a settlement period, which counts from 1 within its day.
type halfHour struct {
	date   time.Time
	period int
}

func (h halfHour) String() string {
	return fmt.Sprintf("%s period %d", h.date.Format(time.DateOnly), h.period)
}

// lastPeriod allows for the British clock changes, on the last Sundays of March and October.
func (h halfHour) lastPeriod() int {
	if h.date.Weekday() == time.Sunday && h.date.Day() > 24 {
		return periodsPerDay + map[time.Month]int{time.March: -2, time.October: 2}[h.date.Month()]
	}
	return periodsPerDay
}

// checkFollows also accepts a day of 48 periods at a clock change, as in a file kept in UTC.
func (h halfHour) checkFollows(last halfHour) error {
	sameDay := h.date.Equal(last.date)
	dayEnded := last.period == last.lastPeriod() || last.period == periodsPerDay
	switch {
	case sameDay && h.period == last.period+1, dayEnded && h.period == 1 && h.date.Equal(last.date.AddDate(0, 0, 1)):
		return nil
	case sameDay && h.period == last.period:
		return fmt.Errorf("%v is a duplicate of the row before", h)
	case h.date.Before(last.date) || sameDay && h.period < last.period:
		return fmt.Errorf("%v comes after %v, so it is a duplicate or out of order", h, last)
	}
	return fmt.Errorf("there is a gap between %v and %v", last, h)
}

// checkOrder returns the first row that is not half an hour after the last. Since
// days must follow each other, that also settles whether 1/2 is in February.
func checkOrder(rows []row) *fault {
	british := checkOrderAs(rows, dayFirst)
	if british == nil {
		return nil
	}
	if american := checkOrderAs(rows, monthFirst); american == nil || american.index > british.index {
		return american
	}
	return british
}

func checkOrderAs(rows []row, layouts []string) *fault {
	var last halfHour
	for i, r := range rows {
		h, readable := last, true
		if i == 0 || r.date != rows[i-1].date {
			h.date, readable = readDate(r.date, layouts)
		}
		period, err := strconv.ParseFloat(strings.Replace(r.period, ",", ".", 1), 64)
		h.period = int(period)
		switch {
		case !readable:
			err = fmt.Errorf("the date %.40q is unreadable", r.date)
		case err != nil || float64(h.period) != period || h.period < 1 || h.period > max(periodsPerDay, h.lastPeriod()):
			err = fmt.Errorf("the period %.40q is not a half-hour of its day", r.period)
		case i > 0:
			err = h.checkFollows(last)
		}
		if err != nil {
			return &fault{i, err}
		}
		last = h
	}
	return nil
}
