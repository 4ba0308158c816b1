package study

import (
	"strings"
	"testing"
)

func FuzzParse(f *testing.F) {
	f.Add("methods = [\"ei\"]\nreps = 3\n[labels]\nei = \"Blüte\"\n[solvers.mine]\ncommand = [\"a\"]\n")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := parse("f.toml", text); err != nil && !strings.HasPrefix(err.Error(), "f.toml") {
			t.Errorf("the error %q does not name the file", err)
		}
	})
}
