package coco

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// eachLine gives an error its line. COCO's files may have any of the three line ends.
func eachLine(content io.Reader, visit func(line string) error) error {
	lines := bufio.NewScanner(content)
	lines.Buffer(nil, 1<<20)
	for number := 1; lines.Scan(); number++ {
		for line := range strings.SplitSeq(strings.TrimPrefix(lines.Text(), "\ufeff"), "\r") {
			line = strings.TrimSpace(line)
			if line == "" {
				continue
			}
			if err := visit(line); err != nil { // a line that a damaged archive has cut short comes with that error
				return cmp.Or(lines.Err(), fmt.Errorf("line %d: %w", number, err))
			}
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return errors.New("it has a line of more than 1 MB")
	}
	return lines.Err()
}

// listing is what an .info file says of one data file.
type listing struct {
	suite, algorithm, settings string
	function, dim              int
	// info is the .info file, and file the data file.
	info, file string
	// whole is set if the data files have each run's last evaluation, as they do since 2017. COCO 2.6 may have it only in the .tdat.
	whole bool
	// runs has one for each block of the file.
	runs []listedRun
}

// listedRun has the instance 0 if it was killed. final is its last regret to two digits, or NaN.
type listedRun struct {
	instance, length int
	final            float64
}

var headerPair = regexp.MustCompile(`(\w+)\s*=\s*(?:'([^']*)'|"([^"]*)"|([^,]*))`)

func readInfo(name string, content io.Reader) (listings []listing, err error) {
	var header listing
	err = eachLine(content, func(line string) (err error) {
		switch {
		case line[0] == '%':
		case strings.Contains(line, "funcId"):
			header, err = readHeader(line)
			header.info = name
		case header.function == 0:
			err = fmt.Errorf("%.60q comes before any header with a funcId", line)
		default:
			listings, err = header.readRuns(path.Dir(name), line, listings)
		}
		return err
	})
	return listings, err
}

// suites has the first and the last function of each.
var suites = map[string][2]int{"bbob": {1, 24}, "bbob-noisy": {101, 130}, "bbob-mixint": {1, 24}, "bbob-constrained": {1, 54}}

func readHeader(line string) (listing, error) {
	keys := map[string]string{}
	for _, pair := range headerPair.FindAllStringSubmatch(line, -1) {
		keys[pair[1]] = strings.TrimSpace(pair[2] + pair[3] + pair[4])
	}
	function, _ := strconv.Atoi(keys["funcId"])
	dim, _ := strconv.Atoi(keys["DIM"])
	implied := "bbob"
	if function > 100 {
		implied = "bbob-noisy"
	}
	suite := cmp.Or(keys["suite"], implied)
	switch functions, known := suites[suite]; {
	case !known:
		return listing{}, fmt.Errorf("the suite is %.40q; only %s can be imported", suite, strings.Join(slices.Sorted(maps.Keys(suites)), ", "))
	case function < functions[0] || function > functions[1]:
		return listing{}, fmt.Errorf("funcId is %.20q; %s has %d to %d", keys["funcId"], suite, functions[0], functions[1])
	case dim < 2 || dim > 160 || dim > 40 && suite != "bbob-mixint":
		return listing{}, fmt.Errorf("DIM is %.20q, which %s does not have", keys["DIM"], suite)
	}
	return listing{suite: suite, algorithm: keys["algId"], settings: keys["settings"],
		whole: keys["data_format"] == "bbob-new2", function: function, dim: dim}, nil
}

// readRuns reads data files, each followed by its runs as instance:evaluations|final.
func (header listing) readRuns(dir, line string, listings []listing) ([]listing, error) {
	for item := range strings.SplitSeq(line, ",") {
		number, outcome, finished := strings.Cut(strings.TrimSpace(item), ":")
		instance, unread := strconv.Atoi(number)
		item = strings.TrimSpace(item)
		switch {
		case strings.HasSuffix(item, "dat"):
			header.file = path.Join(dir, slashed(item))
			listings = append(listings, header)
		case item == "" || strings.Contains(item, "="):
		case unread != nil || instance < 0 || len(listings) == 0:
			return nil, fmt.Errorf("%.40q is neither a data file nor a run of one", item)
		case finished && instance == 0:
			return nil, errors.New("its instance 0 is one of COCO's reference algorithms, which holds ERTs and not runs")
		default:
			if !finished {
				instance = 0
			}
			last := &listings[len(listings)-1]
			count, regret, _ := strings.Cut(outcome, "|")
			final, err := strconv.ParseFloat(regret, 64)
			if err != nil {
				final = math.NaN()
			}
			length, _ := strconv.ParseFloat(count, 64)
			last.runs = append(last.runs, listedRun{instance, int(max(0, min(length, math.MaxInt32))), final})
		}
	}
	return listings, nil
}

// block is a run in a data file: the steps at which its best regret fell, and its last.
type block struct {
	steps   []int
	regrets []float64
	length  int
}

// agrees reports whether a run of a .dat file is the one that its .info file lists, and not what is left of it.
// lacksEnd is set if the run's last evaluation should be in one of its files, and is in neither.
func (b block) agrees(listed listedRun, lacksEnd, endsFile bool) bool {
	// The file has a row for each of five targets in a decade, of which it may lack one.
	// The old .info files subtract the final target from the regret.
	const twoTargets, twoDigits = 2.52, 1.1
	last := b.regrets[len(b.regrets)-1]
	endsEarly := b.length < listed.length && (lacksEnd || last > twoTargets*(max(listed.final, 0)+finalTarget) && !math.IsInf(last, 1))
	lostExponent := endsFile && twoDigits*last+finalTarget < listed.final
	return !endsEarly && !lostExponent
}

// withTail adds what the same run's .tdat file has beyond it. An old .dat ends at the last target that was reached.
func (b block) withTail(timed block) block {
	b.length, b.regrets = max(b.length, timed.length), slices.Clone(b.regrets)
	for i, step := range timed.steps {
		if step >= b.steps[len(b.steps)-1] {
			b.improve(step, timed.regrets[i])
		}
	}
	return b
}

// readData needs only the evaluations and the best regret, which every version of the format has in columns 1 and 3.
// Where a header says that column 2 counts the evaluations of the constraints, a step is a point, so the greater of the two counts.
func readData(content io.Reader, room int) (blocks []block, err error) {
	open, constraints := false, false
	err = eachLine(content, func(line string) error {
		if line[0] == '%' {
			open, constraints = false, strings.Contains(line, "g evaluations")
			return nil
		}
		if !open {
			open, blocks = true, append(blocks, block{})
		}
		b := &blocks[len(blocks)-1]
		before := len(b.steps)
		err := b.add(line, constraints)
		room -= len(b.steps) - before
		if room < 0 {
			return fmt.Errorf("the source has more than %d improvements, which is the limit", maxRows)
		}
		return err
	})
	return blocks, err
}

func (b *block) add(row string, constraints bool) error {
	cells := make([]string, 0, 3)
	for cell := range strings.FieldsSeq(row) {
		cells = append(cells, cell)
		if len(cells) == 3 {
			break
		}
	}
	evaluations, _ := strconv.ParseFloat(cells[0], 64)
	if constraints && len(cells) > 1 {
		ofConstraints, _ := strconv.ParseFloat(cells[1], 64)
		evaluations = max(evaluations, ofConstraints)
	}
	if len(cells) < 3 || !(evaluations >= 0 && evaluations <= math.MaxInt32) {
		return fmt.Errorf("%.60q is not a row of a count of evaluations and at least two values", row)
	}
	step := max(int(evaluations), 1)
	if step < b.length {
		return fmt.Errorf("the evaluations go back from %d to %d", b.length, step)
	}
	b.length = step
	regret, junk := strconv.ParseFloat(cells[2], 64)
	if junk != nil || math.IsNaN(regret) || math.IsInf(regret, 0) { // cocopp reads these as no value
		regret = math.Inf(1)
	}
	b.improve(step, max(regret, 0))
	return nil
}

func (b *block) improve(step int, regret float64) {
	switch last := len(b.steps) - 1; {
	case last >= 0 && regret >= b.regrets[last]:
	case last >= 0 && step == b.steps[last]:
		b.regrets[last] = regret
	default:
		b.steps, b.regrets = append(b.steps, step), append(b.regrets, regret)
	}
}
