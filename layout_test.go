package blossombench

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// ours lists the packages of this module from which the given ones are built.
func ours(t *testing.T, patterns ...string) (packages []string) {
	listing, err := exec.Command("go", append([]string{"list", "-deps"}, patterns...)...).Output()
	for path := range strings.FieldsSeq(string(listing)) {
		if name, inModule := strings.CutPrefix(path, module); inModule {
			packages = append(packages, name)
		}
	}
	if err != nil || len(packages) == 0 {
		t.Fatal(patterns, err)
	}
	return packages
}

func TestImportsGoOneWay(t *testing.T) {
	const computing = `^methods/|^problems|^internal/linalg|/plan|/runner|/demand`
	for pattern, forbidden := range map[string]string{
		"./methods/...":                 `^problems|^bench`,
		"./problems/...":                `^methods|^bench`,
		"./bench/internal/study/...":    computing + `|/store|/analysis|/report`,
		"./bench/internal/store/...":    computing + `|/analysis|/report`,
		"./bench/internal/analysis/...": computing + `|/report`,
		"./bench/internal/report/...":   computing,
	} {
		for _, name := range ours(t, pattern) {
			if regexp.MustCompile(forbidden).MatchString(name) {
				t.Errorf("%s is built from %s", pattern, name)
			}
		}
	}
}
