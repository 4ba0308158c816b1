package archive

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/blossombench/blossombench"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/shell"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
)

// writeStudyFile writes the settings that the runs were made with, flags included, and returns the file's path in
// the archive. That is empty for a study that no file can state, such as a merge of different budgets or folders.
func writeStudyFile(stage string, s study.Study) (string, error) {
	s.Methods, s.Labels = s.Runnable(), maps.Clone(s.Labels)
	maps.DeleteFunc(s.Labels, func(text, _ string) bool { return s.Imported(text) })
	text, err := toml.Marshal(s)
	if err != nil || s.Parts != nil || len(s.Methods) == 0 ||
		slices.ContainsFunc(slices.Concat(s.Methods, s.Problems), func(text string) bool {
			p, _ := s.Program(text)
			return p.Dir != "" || p.Go != nil
		}) {
		return "", nil //nolint:nilerr // TOML has no seed beyond 2⁶³, and the manifest serves
	}
	path := filepath.Join(cmp.Or(s.Dir, filepath.Join(stage, sourcesFolder)), "study.toml")
	for _, err := os.Lstat(path); err == nil; _, err = os.Lstat(path) { // the user has a file of that name
		path = strings.TrimSuffix(path, ".toml") + "-as-run.toml"
	}
	relative, _ := filepath.Rel(stage, path)
	return filepath.ToSlash(relative), os.WriteFile(path, text, 0o666)
}

// needs are what a replay takes that the archive cannot hold.
func needs(folder *store.Folder) (needs []string) {
	traits := plan.Traits(folder.Manifest)
	for _, text := range slices.Concat(folder.Study.Runnable(), folder.Study.Problems) {
		if p, _ := folder.Study.Program(text); p.Go != nil {
			needs = append(needs, text+" is code in a Go program, and only that program can replay it; add its source with --include")
		} else if traits[text].NeedsData {
			needs = append(needs, text+" needs its data file, given as --data FILE; add that with --include, if you may share it")
		}
	}
	return needs
}

// versions lists those that made the runs, by distribution.
func versions(folder *store.Folder) map[string][]string {
	found := map[string][]string{}
	for _, run := range folder.Runs() {
		for key, version := range run.Origin.Versions.All() {
			_, name, _ := strings.Cut(key, "/")
			found[name] = study.Union(found[name], []string{version})
		}
	}
	return found
}

// whichCode says how to get this program. A build by "go run", or from an edited clone, has no version that can be installed.
func whichCode(release string) string {
	if !strings.HasPrefix(release, "(") && !strings.Contains(release, "dirty") {
		return "Install blossombench " + table.MarkdownText(release) + "."
	}
	return "This was made by a build of blossombench from source, whose fingerprint is `" +
		blossombench.Fingerprint() + "`. To find that code, " +
		"look in a clone of the project for the commit at which `go run ./bench --version` prints it."
}

// instructions returns README.md, and requirements.txt if Python made any run.
func instructions(folder *store.Folder, studyFile, release string) map[string]string {
	s := folder.Study
	made := folder.Provenance()
	used := versions(folder)
	files := map[string]string{}
	plain := func(text string) string { return table.MarkdownText(study.OneLine(text)) }
	var readme strings.Builder
	say := func(format string, args ...any) { fmt.Fprintf(&readme, format+"\n\n", args...) }

	say("# %s", plain(cmp.Or(s.Title, s.Name)))
	say("This is a study of optimisers, made with blossombench. Open `results/report.html` to read it. "+
		"`results/runs.csv` has a row for each of its %d runs, "+
		"and `sources` has the authors' own code.", len(folder.Runs()))
	say("## Replaying it")
	say("%s Any release with the same revisions of the methods and problems will do too. "+
		"Its command is `bench`, or `blossombench` if pip installed it.", whichCode(release))
	if used["python"] != nil {
		say("Use Python %s, with the packages that made the runs. If that is not your `python3`, name it in `BENCH_PYTHON`.",
			plain(strings.Join(used["python"], " or ")))
		if used["blossombench"] != nil {
			say("It also needs blossombench's Python package.")
		}
		for _, name := range slices.Sorted(maps.Keys(used)) {
			if name != "python" && name != "blossombench" { // no index has that
				files["requirements.txt"] += name + "==" + strings.Join(used[name], "  # and ") + "\n"
			}
		}
		if files["requirements.txt"] != "" {
			say("    python3 -m pip install -r requirements.txt")
		}
	}
	for _, need := range needs(folder) {
		said, _, _ := strings.Cut(need, "; ")
		say("Note that %s.", plain(said))
	}
	say("In this folder, the first command says whether your copy still matches the runs. " +
		"The second makes every run again, and fails unless each is identical. " +
		"Add `--reps 1` for a quick look. It runs the code in `sources`, so read that first.")
	say("    bench status results\n    bench check results --exact")
	say("The built-in methods and problems give the same bits on any machine. Other code may round differently on yours. " +
		"If so, leave out `--exact`, to test whether the results are any worse.")
	say("This runs the study into a new folder, with its own report:")
	say("    bench run %s --out again", shell.Join(cmp.Or(studyFile, "results/manifest.json")))
	if s.Imports != nil {
		say("Imported runs came from another tool, and are not made again.")
	}
	say("## Versions")
	var revisions []string
	for _, name := range slices.Sorted(maps.Keys(made.Revisions)) {
		revisions = append(revisions, fmt.Sprint(name, " ", made.Revisions[name]))
	}
	say("%s", plain(fmt.Sprintf("The runs came from code %s, built by %s for %s, on %s. The revisions are: %s.",
		strings.Join(made.Code, " and "), made.Machine.Go, made.Machine.System, made.Machine.CPU, strings.Join(revisions, ", "))))
	files["README.md"] = strings.TrimSuffix(readme.String(), "\n")
	return files
}
