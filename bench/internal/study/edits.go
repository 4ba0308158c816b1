package study

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Source is a study file that a study came from.
type Source struct {
	// Path is kept by a manifest relative to its own folder.
	Path string `json:"path"`
	// Settings are those that the study took from it, as it gave them then. Those that a flag replaced are not here.
	Settings map[string]string `json:"settings,omitempty"`
}

// settings are all that decides the runs, but for the programs.
func (s Study) settings() map[string]string {
	list := func(specs []string) string {
		return "[" + strings.Join(slices.Sorted(slices.Values(specs)), ", ") + "]"
	}
	return map[string]string{
		"methods": list(s.Methods), "problems": list(s.Problems), "reps": fmt.Sprint(s.Reps),
		"seed": fmt.Sprint(s.Seed), "budget": s.DescribeBudget(), "batch": s.DescribeWorkers(),
	}
}

// Detach notes the settings that no longer come from the study's files.
func (s *Study) Detach(replaced map[string]bool) {
	s.Sources = slices.Clone(s.Sources)
	for i, source := range s.Sources {
		s.Sources[i].Settings = maps.Clone(source.Settings)
		maps.DeleteFunc(s.Sources[i].Settings, func(key, _ string) bool { return replaced[key] })
	}
}

// Edits say how a stored study's files have changed since it was run.
type Edits struct {
	// Study is the stored one, with its programs as the files define them now.
	Study Study
	// Programs are changes to those definitions, and Settings are changes to which runs there are, or files that cannot be read.
	Programs, Settings []string
	// Notes name the files that have gone.
	Notes []string
}

// Edits reads the study's files again. Format 3 did not name them, so for its programs the file is looked for under the study's name.
func (s Study) Edits() Edits {
	e, sources := Edits{Study: s}, s.Sources
	e.Study.Solvers, e.Study.Objectives = maps.Clone(s.Solvers), maps.Clone(s.Objectives)
	if guess := filepath.Join(s.Dir, s.Name+".toml"); sources == nil && s.Dir != "" && isFile(guess) {
		sources = []Source{{Path: guess}}
	}
	for _, source := range sources {
		path, _ := filepath.Abs(source.Path) // as the stored study's folder is
		now, err := Load(path)
		if errors.Is(err, fs.ErrNotExist) {
			e.Notes = append(e.Notes, "its study file, "+source.Path+", has gone, so the study is taken as it was stored")
			continue
		} else if err != nil {
			e.Settings = append(e.Settings, err.Error())
			continue
		}
		settings := now.settings()
		maps.DeleteFunc(settings, func(key, _ string) bool { return source.Settings[key] == "" })
		e.Settings = append(e.Settings, differences(source.Path, source.Settings, settings)...)
		for _, name := range s.names() {
			stored, wasOwn := s.Program(name)
			if _, own := now.Program(name); own && wasOwn && stored.Go == nil && (len(sources) == 1 || now.Uses(name)) {
				e.Programs = append(e.Programs, differences(source.Path, s.describe(name), now.describe(name))...)
				delete(e.Study.Solvers, name)
				delete(e.Study.Objectives, name)
				e.Study.takePrograms(now, []string{name})
			}
		}
	}
	return e
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// describe lists what a study file says of a program, by dotted keys. It leaves out what differs by machine, and changes no run.
func (s Study) describe(name string) map[string]string {
	table, definition := "objectives.", any(s.Objectives[name])
	if solver, is := s.Solvers[name]; is {
		table, definition = "solvers.", solver
	}
	text, _ := json.Marshal(definition) // what cannot be written is refused by the plan
	var fields, keys map[string]json.RawMessage
	_ = json.Unmarshal(text, &fields)
	_ = json.Unmarshal(fields["keys"], &keys)
	described := map[string]string{}
	for key, value := range fields {
		if !slices.Contains([]string{"keys", "interpreter", "timeout", "dir"}, key) && string(value) != "null" {
			described[table+name+"."+key] = string(value)
		}
	}
	for key, value := range keys {
		described[table+name+".keys."+key] = string(value)
	}
	return described
}

func differences(path string, then, now map[string]string) (changes []string) {
	for _, key := range slices.Sorted(maps.Keys(Merged(then, now))) {
		if then[key] != now[key] {
			change := fmt.Sprintf("%s in %s was %.300s, and is now %.300s", key, path, cmp.Or(then[key], "not given"), cmp.Or(now[key], "not given"))
			changes = append(changes, OneLine(change))
		}
	}
	return changes
}
