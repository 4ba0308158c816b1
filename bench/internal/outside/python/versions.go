package python

import (
	"bytes"
	"context"
	"encoding/json"
	"path/filepath"
	"regexp"
	"time"

	"github.com/blossombench/blossombench/bench/internal/outside/child"
)

var interpreterName = regexp.MustCompile(`(?i)^(python|pypy)[\d.]*t?(\.exe)?$`)

// IsInterpreter judges the first word of a command by its name.
func IsInterpreter(word string) bool { return interpreterName.MatchString(filepath.Base(word)) }

// Installed maps each package that an interpreter can import to the name and the version of its distribution,
// and the empty name to Python's own. It is nil if the interpreter does not say.
func Installed(interpreter, dir string) (packages map[string][2]string) {
	var out bytes.Buffer
	command := child.Command{Words: []string{interpreter, "-B", "-c", Source("versions")}, Dir: dir}
	if _, err := command.Run(context.Background(), time.Minute, &out); err == nil {
		_ = json.Unmarshal(out.Bytes(), &packages) // versions are only provenance
	}
	return packages
}
