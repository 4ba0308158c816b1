// Package words writes lists and counts as a sentence does.
package words

import (
	"fmt"
	"strconv"
	"strings"
)

// List has semicolons if any item has a comma.
func List(items []string) string {
	last := len(items) - 1
	if last < 1 || strings.Contains(strings.Join(items, ""), ",") {
		return strings.Join(items, "; ")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

// ShortList names only the first of many.
func ShortList(items []string) string {
	const maxNamed = 12
	if len(items) > maxNamed {
		items = append(items[:maxNamed-2:maxNamed-2], fmt.Sprint(len(items)-maxNamed+2, " more"))
	}
	return List(items)
}

// Counted puts a count before a noun whose plural is regular.
func Counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprint(count, " ", noun, "s")
}

// Ranges spells ascending numbers as 0-3 and 7.
func Ranges(numbers []int) (parts []string) {
	for len(numbers) > 0 {
		last := 0
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		part := strconv.Itoa(numbers[0])
		if last > 0 {
			part += "-" + strconv.Itoa(numbers[last])
		}
		parts, numbers = append(parts, part), numbers[last+1:]
	}
	return parts
}
