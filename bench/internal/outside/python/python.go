// Package python makes a user's Python function speak kurobako's protocol. Its
// adapter is inside this program, so nothing has to be copied or installed.
package python

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
)

// Users who write their own command copy protocol.py from the scripts.
//go:generate cp protocol.py ../../../../scripts/peers/protocol.py

var (
	//go:embed adapter.py
	adapter string
	//go:embed protocol.py
	protocol string
)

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

// Solver returns the interpreter's arguments for a function that takes a task and the keys.
func (f Function) Solver(keys any) []string { return f.arguments("solver", keys) }

// Objective returns the interpreter's arguments for a function that takes a point within the bounds. truth is FILE:FUNCTION, or empty.
func (f Function) Objective(bounds []any, constraints int, truth string) []string {
	return f.arguments("objective", map[string]any{"bounds": bounds, "constraints": constraints, "true": truth})
}

// Family returns the interpreter's arguments for a function that makes a problem from the keys. Those of a Member must follow.
func (f Function) Family(keys any) []string { return f.arguments("family", keys) }

// Member gives a seed that every library takes.
func Member(rep int, seed uint64) []string {
	return []string{JSON(map[string]any{"rep": rep, "seed": seed%math.MaxInt32 + 1})}
}

// arguments has -B, so that no __pycache__ appears among the user's files.
func (f Function) arguments(role string, settings any) []string {
	return []string{"-B", "-c", adapter, protocol, role, f.File, f.Name, JSON(settings)}
}
