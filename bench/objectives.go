package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/internal/pareto"
	"github.com/blossombench/blossombench/methods"
)

// directions is a switch, or a list with one for each objective.
type directions []bool

func (d *directions) Type() string     { return "bool" }
func (d *directions) IsBoolFlag() bool { return true }
func (d *directions) String() string   { return strconv.FormatBool(slices.Contains(*d, true)) }

func (d *directions) Set(text string) error {
	*d = nil
	for word := range strings.SplitSeq(text, ",") {
		on, err := strconv.ParseBool(strings.TrimSpace(word))
		if err != nil {
			return errors.New("give true or false, or one of those for each objective, as in --maximize=false,true")
		}
		*d = append(*d, on)
	}
	return nil
}

// resolveObjectives refuses the flags that do not suit their number, and gives each a direction.
func (o *minimizeOptions) resolveObjectives(method catalogue.Method) error {
	count := o.objectives
	switch {
	case count < 1 || count > pareto.MaxObjectives:
		return fmt.Errorf("--objectives is %d; it must be from 1 to %d", count, pareto.MaxObjectives)
	case len(o.maximize) > 1 && len(o.maximize) != count:
		return fmt.Errorf("--maximize has %d directions, and --objectives is %d", len(o.maximize), count)
	case count == 1 && (o.reference != nil || o.front != ""):
		return errors.New("--reference and --front are for several objectives; give their number as --objectives")
	case o.program.Residuals && (count > 1 || slices.Contains(o.maximize, true)):
		return errors.New("--residuals are for a fit, whose one sum of squares is minimised, so --maximize has no meaning, " +
			"and nor has --objectives")
	case o.reference != nil && (len(o.reference) != count || !methods.Observation{Objectives: o.reference}.HasValue()):
		return fmt.Errorf("--reference must have a finite number for each of the %d objectives", count)
	case count > 1 && o.column != "" && strings.Count(o.column, ",") != count-1:
		return fmt.Errorf("--known-column must name each of the %d objectives, with commas between", count)
	case count > 1 && method.OneObjective:
		return fmt.Errorf("%s takes one objective, and there are several; %s", method.Spec, catalogue.ForSeveral)
	}
	if len(o.maximize) < count {
		o.maximize = slices.Repeat([]bool{slices.Contains(o.maximize, true)}, count)
	}
	if count > 1 {
		o.program.Objectives = count
	}
	return nil
}

// checkFrontFile looks before any evaluation is paid for.
func (o *minimizeOptions) checkFrontFile() error {
	if o.front == "" {
		return nil
	}
	folder, err := os.Stat(filepath.Dir(o.front))
	if file, _ := os.Stat(o.front); err != nil || !folder.IsDir() || file != nil && !file.Mode().IsRegular() {
		return fmt.Errorf("--front: %s is not a file in a folder that exists", o.front)
	}
	for _, input := range []string{o.journal, o.known, o.template} {
		if input != "" && store.RealPath(input) == store.RealPath(o.front) {
			return fmt.Errorf("--front would replace %s, which this run reads", input)
		}
	}
	return nil
}
