package trace

import (
	"encoding/csv"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// reserved matches the names of our own columns. A diagnostic that has such a name is written after an underscore.
var reserved = regexp.MustCompile(
	`^_*(step|phase|y|regret|value|true_y|round|duration|clock|(x|recommended_x|objective_|constraint_)\d+)$`)

// named holds the step's own figures in the columns that not every trace has. Any row may leave any of them empty.
func (s Step) named() map[string]float64 {
	named := map[string]float64{}
	if s.Noisy {
		named["true_y"] = s.TrueY
	}
	if s.Round > 0 {
		named["round"] = float64(s.Round)
	}
	if s.Duration != 0 {
		named["duration"] = s.Duration
	}
	if s.Clock != 0 {
		named["clock"] = s.Clock
	}
	list := func(family string, values []float64, from int) {
		for i := from; i < len(values); i++ { // with as many digits as the last, so that they sort
			named[fmt.Sprintf("%s_%0*d", family, len(strconv.Itoa(len(values))), i+1)] = values[i]
		}
	}
	list("objective", s.Objectives, 1) // the first is y
	list("constraint", s.Constraints, 0)
	return named
}

// namedColumns are in order. diagnostics maps those that are the method's to its names for them.
func (t *Trace) namedColumns() (columns []string, diagnostics map[string]string) {
	own, given, diagnostics := map[string]float64{}, map[string]float64{}, map[string]string{}
	for _, step := range t.History {
		maps.Copy(own, step.named())
		maps.Copy(given, step.Diagnostics)
	}
	for name := range given {
		column := name
		if reserved.MatchString(name) {
			column = "_" + name
		}
		own[column], diagnostics[column] = 0, name
	}
	return slices.Sorted(maps.Keys(own)), diagnostics
}

// set undoes both. A name is a diagnostic's in the formats before it was ours.
func (s *Step) set(name string, value float64, format int) {
	switch family := strings.TrimRight(name, "0123456789"); {
	case name == "value":
		s.Value = value
	case name == "true_y":
		s.TrueY, s.Noisy = value, true
	case name == "round" && format >= 3:
		s.Round = int(value)
	case name == "duration" && format >= 4:
		s.Duration = value
	case name == "clock" && format >= 4:
		s.Clock = value
	case family == "constraint_" && name != family && format >= 3:
		s.Constraints = append(s.Constraints, value)
	case family == "objective_" && name != family && format >= 4:
		s.Objectives = append(s.Objectives, value)
	default:
		if name != "" && name[0] == '_' && format >= 4 && reserved.MatchString(name) {
			name = name[1:]
		}
		if s.Diagnostics == nil {
			s.Diagnostics = map[string]float64{}
		}
		s.Diagnostics[name] = value
	}
}

var inQuotes = strings.NewReplacer(`"`, `""`, "\n", " ", "\r", " ")

// quoted is a method's text as a field of CSV, on one line.
func quoted(text string) string {
	if strings.ContainsAny(text, ",\"\n\r") {
		return `"` + inQuotes.Replace(text) + `"`
	}
	return text
}

// fields are nil if the line is not CSV. Nothing was quoted before format 4.
func (h header) fields(line string) []string {
	if h.Format < 4 || !strings.Contains(line, `"`) {
		return strings.Split(line, ",")
	}
	fields, _ := csv.NewReader(strings.NewReader(line)).Read()
	return fields
}
