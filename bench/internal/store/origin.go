package store

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/trace"
)

// nameOf is the name of a stored spec.
func nameOf(text string) string {
	name, _, _ := strings.Cut(text, ":")
	return name
}

// origin is that of a new run.
func (m Manifest) origin(key trace.Key) trace.Origin {
	if imported, is := m.Study.Imports[key.Method]; is {
		return trace.Origin{Inputs: imported.Digest, Code: importedCode}
	}
	return trace.Origin{
		Revisions: trace.Revisions{Method: m.Revisions[nameOf(key.Method)], Problem: m.Revisions[nameOf(key.Problem)]},
		Seed:      m.Study.Seed, Budget: m.Study.BudgetOn(key.Problem), Inputs: m.Inputs[key.Problem] + m.Inputs[key.Method], Code: m.Code[0], CPU: m.Machine.CPU,
	}
}

// importedCode stands for the code of a run that another tool made, which nothing here can outdate.
const importedCode = "imported"

// SameInputs compares a stored digest, which may begin with one of format 1, with one of today.
func (m Manifest) SameInputs(stored, wanted string) bool {
	for former, current := range m.FormerInputs {
		if rest, found := strings.CutPrefix(stored, former); found && current+rest == wanted {
			return true
		}
	}
	return stored == wanted
}

// eitherCode joins the digests of a row that may have come from any of them.
const eitherCode = " or "

// originOfRow is all that can be known of a row that has no record.
func (m Manifest) originOfRow(key trace.Key) trace.Origin {
	origin := m.origin(key)
	if origin.Code == importedCode {
		return origin
	}
	origin.Revisions, origin.Code = trace.Revisions{}, strings.Join(m.Code, eitherCode)
	return origin.Migrated()
}

// conflict says how a stored run differs from what the manifest asks for, code aside.
func (m Manifest) conflict(run trace.Run) string {
	switch stored, want := run.Origin, m.origin(run.Key); {
	case stored.Seed != want.Seed:
		return fmt.Sprintf("seed %d, not %d", stored.Seed, want.Seed)
	case stored.Budget != want.Budget:
		return fmt.Sprintf("budget %d, not %d", stored.Budget, want.Budget)
	case !m.SameInputs(stored.Inputs, want.Inputs):
		return fmt.Sprintf("other data or another program for %s on %s", run.Method, run.Problem)
	}
	return ""
}

// outdated reports whether the manifest's code would behave unlike that of a stored run.
func (m Manifest) outdated(run trace.Run) bool { return !run.Origin.SameCode(m.origin(run.Key)) }

// describeCode names what made an outdated run.
func (m Manifest) describeCode(run trace.Run) string {
	switch stored, want := run.Origin, m.origin(run.Key); {
	case !stored.Known() || !want.Known():
		return fmt.Sprintf("other code (%s, not %s)", stored.Code, want.Code)
	case stored.Method != want.Method:
		return describeRevision(nameOf(run.Method), stored.Method, want.Method)
	default:
		return describeRevision(nameOf(run.Problem), stored.Problem, want.Problem)
	}
}

func describeRevision(name string, stored, wanted int) string {
	return fmt.Sprintf("other code (revision %d of %s, not %d)", stored, name, wanted)
}

// own yields the runs that are not imported.
func (f *Folder) own() iter.Seq[entry] {
	return func(yield func(entry) bool) {
		for _, e := range f.stored {
			if e.Origin.Code != importedCode && !yield(e) {
				return
			}
		}
	}
}

// Codes are the digests of the code that made the runs. The manifest's own is first while it has any to make.
func (f *Folder) Codes() []string {
	used := map[string]bool{}
	for e := range f.own() {
		for code := range strings.SplitSeq(e.Origin.Code, eitherCode) {
			used[code] = true
		}
		used[f.Code[0]] = used[f.Code[0]] || f.outdated(e.Run)
	}
	if len(used) == 0 {
		return f.Code[:1]
	}
	codes := f.Code
	if f.earlier != nil {
		codes = union(codes, f.earlier.Code)
	}
	return slices.DeleteFunc(union(codes, slices.Sorted(maps.Keys(used))), func(code string) bool { return !used[code] })
}

// Caveats are what every table and figure of the study must say.
func (f *Folder) Caveats() []string {
	revisions, codes, undeclared := map[string]map[int]bool{}, map[string]bool{}, false
	for e := range f.own() {
		codes[e.Origin.Code], undeclared = true, undeclared || !e.Origin.Known()
		for name, revision := range map[string]int{nameOf(e.Method): e.Origin.Method, nameOf(e.Problem): e.Origin.Problem} {
			if revisions[name] == nil {
				revisions[name] = map[int]bool{}
			}
			revisions[name][revision] = true
		}
	}
	var mixed []string
	for _, name := range slices.Sorted(maps.Keys(revisions)) {
		var numbers []string
		for _, revision := range slices.Sorted(maps.Keys(revisions[name])) {
			numbers = append(numbers, strconv.Itoa(revision))
		}
		if len(numbers) > 1 {
			mixed = append(mixed, fmt.Sprintf("revisions %s of %s", strings.Join(numbers, " and "), name))
		}
	}
	if undeclared {
		if mixed = slices.Sorted(maps.Keys(codes)); len(mixed) == 1 && !strings.Contains(mixed[0], eitherCode) {
			mixed = nil
		}
	}
	notes := slices.Clone(f.Notes)
	if len(f.Study.Objectives) > 0 {
		notes = append(notes, f.Study.Rescore(f.Runs())...)
	}
	if mixed == nil {
		return notes
	}
	return append(notes, "The runs come from different versions of the code: "+strings.Join(mixed, ", ")+".")
}

// StaleCell is a cell that has runs to be made.
type StaleCell struct {
	Problem, Method, Why string
	// Outdated is set if today's code or inputs may not give its rows.
	Outdated bool
}

// Stale lists the cells of the folder's study that do not serve today's manifest.
func (f *Folder) Stale(today Manifest) (stale []StaleCell) {
	cells := trace.Cells(f.Runs())
	for _, problem := range f.Study.Problems {
		for _, method := range f.Study.Runnable() {
			cell, s := cells[[2]string{problem, method}], StaleCell{Problem: problem, Method: method}
			switch i := slices.IndexFunc(cell, today.outdated); {
			case i >= 0:
				s.Why, s.Outdated = "made by "+today.describeCode(cell[i]), true
			case slices.ContainsFunc(cell, func(run trace.Run) bool { return today.conflict(run) != "" }):
				s.Why, s.Outdated = "made with another program, or with one that has moved", true
			case len(cell.Finished()) < f.Study.Reps:
				s.Why = "has runs that are missing or failed"
			case slices.ContainsFunc(cell, func(run trace.Run) bool { return run.Course == nil }):
				s.Why = "has only its rows, from which no curve can be drawn"
			}
			if s.Why != "" {
				stale = append(stale, s)
			}
		}
	}
	return stale
}
