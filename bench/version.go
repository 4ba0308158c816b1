package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/blossombench/blossombench"
)

// version is set by scripts/release.sh. Any other build has the one that Go takes from git.
var version string

func describeVersion() string {
	built := "(devel)"
	if info, known := debug.ReadBuildInfo(); known {
		built = cmp.Or(info.Main.Version, built)
	}
	return fmt.Sprintf("%s, code %s, %s %s/%s", cmp.Or(version, built), blossombench.Fingerprint(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
