package minimize

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/bench/internal/textfile"
)

// ValueColumn is the heading of the values in a CSV file.
func (b Box) ValueColumn() string {
	if slices.ContainsFunc(b, func(a axes.Axis) bool { return strings.EqualFold(a.Name, "y") }) {
		return "value"
	}
	return "y"
}

// settingPrefixes go before a setting's name in the exports of Optuna and its dashboard, Ray
// Tune, scikit-learn, MLflow, DeepHyper and Syne Tune.
var settingPrefixes = []string{"params_", "Param ", "config/", "param_", "params.", "p:", "config_"}

// Outputs are the headings of the columns that are not axes. Value may be empty.
// For several Objectives, it has their headings with commas between.
type Outputs struct {
	Value       string
	Objectives  int
	Constraints []string
}

// columns say where a file of earlier evaluations has what.
type columns struct {
	// names and at are those of the axes, and then of the value and the constraints.
	names []string
	at    []int
	// prefix is set for a tuner's export.
	prefix string
	// states may say whether a trial finished.
	states []int
	// iterations is the column in which Ray Tune says how far a trial got, or -1.
	iterations int
	// optuna has the columns in which Optuna keeps its constraints, less any that is among at.
	optuna []int
}

// headed finds a column by its exact heading, or else in any case.
func headed(header []string, name string) int {
	if at := slices.Index(header, name); at >= 0 {
		return at
	}
	return slices.IndexFunc(header, func(cell string) bool { return strings.EqualFold(strings.TrimLeft(cell, "#' \ufeff"), name) })
}

// columnsIn reads a header, and lists the names that it lacks.
// A prefixed heading comes first, since a tuner has columns of its own, such as duration.
func (b Box) columnsIn(header []string, outputs Outputs) (c columns, lacks []string) {
	for i := range b {
		at := headed(header, b.Label(i))
		for _, prefix := range settingPrefixes {
			if prefixed := headed(header, prefix+b.Label(i)); prefixed >= 0 {
				at, c.prefix = prefixed, prefix
			}
		}
		c.names, c.at = append(c.names, b.Label(i)), append(c.at, at)
	}
	for _, name := range b.valueHeadings(header, outputs, c.at) {
		c.names, c.at = append(c.names, name), append(c.at, headed(header, name))
	}
	c.addConstraints(header, outputs.Constraints)
	for i, at := range c.at {
		if at < 0 {
			lacks = append(lacks, c.names[i])
		}
	}
	return c, lacks
}

// valueHeadings are the user's, or ours, or else Optuna's: value, or value_NAME if its metric was named, or values_0 and so on.
func (b Box) valueHeadings(header []string, outputs Outputs, taken []int) []string {
	ours, optunas := b.ValueColumns(outputs.Objectives), headedWith(header, "value_")
	if at := headed(header, "value"); at >= 0 {
		optunas = []int{at}
	}
	switch {
	case outputs.Value != "" && len(ours) > 1:
		return strings.Split(outputs.Value, ",")
	case outputs.Value != "":
		return []string{outputs.Value}
	case headed(header, ours[0]) >= 0:
	case len(ours) > 1 && headed(header, "values_0") >= 0: // named ones are sorted, so their order is not known
		for k := range ours {
			ours[k] = fmt.Sprint("values_", k)
		}
	case len(ours) == 1 && len(optunas) == 1 && !slices.Contains(taken, optunas[0]):
		return []string{header[optunas[0]]}
	}
	return ours
}

func headedWith(header []string, prefix string) (columns []int) {
	for at, heading := range header {
		if strings.HasPrefix(heading, prefix) {
			columns = append(columns, at)
		}
	}
	return columns
}

// optunaConstraints heads a list of them. With a colon and a name after it, it heads one.
const optunaConstraints = "system_attrs_constraints"

func (c *columns) addConstraints(header, names []string) {
	var own []int
	for _, name := range names {
		own = append(own, max(headed(header, name), headed(header, optunaConstraints+":"+name)))
	}
	c.optuna = headedWith(header, optunaConstraints)
	if c.optuna != nil && slices.Contains(own, -1) {
		return
	}
	c.names, c.at = append(c.names, names...), append(c.at, own...)
	c.optuna = slices.DeleteFunc(c.optuna, func(at int) bool { return slices.Contains(own, at) })
}

// findSheet looks for the header that has every column.
func (b Box) findSheet(text string, outputs Outputs) (*textfile.Sheet, columns, error) {
	var nearest []string // of the lines tried, that which lacks the fewest columns
	_, fewest := b.columnsIn(nil, outputs)
	var header []string
	sheet, found := textfile.FindSheet(text, func(cells []string) bool {
		if header != nil { // it is asked again of every row
			return len(cells) == len(header) && strings.EqualFold(cells[len(cells)-1], header[len(cells)-1]) && b.hasColumns(cells, outputs)
		}
		_, lacks := b.columnsIn(cells, outputs)
		if len(lacks) < len(fewest) {
			nearest, fewest = slices.Clone(cells), lacks
		}
		if lacks == nil {
			header = nearest
		}
		return lacks == nil
	})
	switch {
	case strings.TrimSpace(text) == "":
		return nil, columns{}, errors.New("it is empty")
	case !found && nearest == nil:
		return nil, columns{}, fmt.Errorf("it has no header with the columns %s", strings.Join(fewest, ", "))
	case !found:
		return nil, columns{}, fmt.Errorf("it has no column %s among %.200q; "+
			"each axis and constraint needs one, and --known-column names that of the values", strings.Join(fewest, " or "), nearest)
	}
	c, _ := b.columnsIn(header, outputs)
	for i, at := range c.at {
		if slices.Contains(header[at+1:], header[at]) {
			return nil, c, fmt.Errorf("it has two columns named %s", c.names[i])
		}
	}
	// Ray's done is False for a function that ran to its end or crashed, and True for one that a scheduler stopped.
	c.iterations = headed(header, "training_iteration")
	isRays := c.prefix == "config/" || c.iterations >= 0
	for at, heading := range header {
		name := strings.ToLower(heading)
		isState := name == "done" && !isRays || name == "state" || strings.HasSuffix(name, "_state") || strings.HasSuffix(name, "status")
		if isState && !slices.Contains(c.at, at) && !c.isSetting(heading) {
			c.states = append(c.states, at)
		}
	}
	return sheet, c, nil
}

func (b Box) hasColumns(header []string, outputs Outputs) bool {
	_, lacks := b.columnsIn(header, outputs)
	return lacks == nil
}

func (c columns) isSetting(heading string) bool {
	return c.prefix != "" && strings.HasPrefix(heading, c.prefix)
}

// finishedStates tells the words with which tuners mark a trial that ran to its end from those for one that did not.
var finishedStates = map[string]bool{
	"complete": true, "completed": true, "finished": true, "done": true, "ok": true,
	"success": true, "succeeded": true, "terminated": true, "true": true,
	"pruned": false, "fail": false, "failed": false, "running": false, "waiting": false,
	"pending": false, "new": false, "scheduled": false, "candidate": false, "staged": false,
	"abandoned": false, "early_stopped": false, "earlystopped": false, "stopped": false,
	"killed": false, "crashed": false, "cancelled": false, "canceled": false,
	"error": false, "timeout": false, "memoryout": false, "paused": false,
	"suspended": false, "invalid": false, "inprogress": false, "false": false,
}

// stateOf also reads a Python enumeration, such as TrialState.PRUNED.
func stateOf(cell string) (finished, known bool) {
	finished, known = finishedStates[strings.ToLower(cell[strings.LastIndex(cell, ".")+1:])]
	return finished, known
}
