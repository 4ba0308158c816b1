// Package python makes a user's Python function speak kurobako's protocol. Its
// adapter is inside this program, so nothing has to be copied or installed.
package python

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"time"

	"github.com/blossombench/blossombench/bench/internal/outside/child"
	"github.com/blossombench/blossombench/python"
)

var boot, forkServer = Source("boot"), Source("forkserver")

// Source is that of the protocol, of a module of the adapter, or of a baseline.
func Source(module string) string {
	for _, folder := range []string{"adapter/", "baselines/", "blossombench/"} {
		if text, err := python.Files.ReadFile(folder + module + ".py"); err == nil {
			return string(text)
		}
	}
	return ""
}

// DefaultInterpreter is the one that the Python package names, or else the first on the path.
func DefaultInterpreter() string {
	names := []string{"python3", "python"}
	if runtime.GOOS == "windows" { // conda has no python3, and the system's only opens its app store
		names = []string{"python", "py", "python3"}
	}
	found := slices.IndexFunc(names, func(name string) bool {
		_, err := exec.LookPath(name)
		return err == nil
	})
	return cmp.Or(os.Getenv("BENCH_PYTHON"), names[max(found, 0)])
}

// Command serves a function, given its arguments. It has -B, so that no __pycache__ appears among the user's files.
func Command(interpreter, dir string, arguments []string) child.Command {
	role, file, function := arguments[0], arguments[1], arguments[2]
	needed, sources := []string{"protocol", "objective", "loading", "adapter"}, map[string]string{}
	if role == "baseline" {
		needed = append(needed, "common", file)
	}
	for _, module := range needed {
		sources[module] = Source(module)
	}
	start := []string{interpreter, "-B", "-c", boot}
	return child.Command{
		Words: slices.Concat(start, arguments), Dir: dir, FirstLine: JSON(sources),
		// A finally clause may have a model to save.
		Grace: 30 * time.Second,
		// Its last words only keep the servers of different functions apart, since those import different libraries.
		Server: &child.ForkServer{Words: []string{interpreter, "-B", "-c", forkServer, boot, file, function}, Replaces: len(start)},
	}
}

// Function is a function in a file.
type Function struct{ File, Name string }

var reference = regexp.MustCompile(`^(.+):([\pL_][\pL\pN_]*)$`)

// Find reads FILE:FUNCTION, and checks that the file is there. A relative path starts from dir.
func Find(text, dir string) (Function, error) {
	parts := reference.FindStringSubmatch(text)
	if parts == nil {
		return Function{}, fmt.Errorf("python is %q; it must be FILE:FUNCTION, as in \"mine.py:minimize\"", text)
	}
	path := parts[1]
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		err = fmt.Errorf("%s is a folder, not a Python file", path)
	}
	return Function{parts[1], parts[2]}, err
}

// JSON spells a value that has been checked to be finite.
func JSON(value any) string {
	text, _ := json.Marshal(value)
	return string(text)
}

// Solver returns the adapter's arguments for a function that takes a task and the keys.
func (f Function) Solver(keys any) []string { return f.arguments("solver", keys) }

// Objective returns the adapter's arguments for a function that takes a point.
// The problem is as a family would give it, less that function.
func (f Function) Objective(problem map[string]any) []string {
	return f.arguments("objective", problem)
}

// Family returns the adapter's arguments for a function that makes a problem from the keys. Those of a Member must follow.
func (f Function) Family(keys any) []string { return f.arguments("family", keys) }

// Member gives a seed that every library takes.
func Member(rep int, seed uint64) []string {
	return []string{JSON(map[string]any{"rep": rep, "seed": seed%math.MaxInt32 + 1})}
}

// Baseline returns the adapter's arguments for a function of one of our own modules.
func (f Function) Baseline(keys any) []string { return f.arguments("baseline", keys) }

func (f Function) arguments(role string, settings any) []string {
	return []string{role, f.File, f.Name, JSON(settings)}
}
