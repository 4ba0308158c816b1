package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench"
)

// version is set by scripts/release.sh. Any other build has the one that Go takes from git.
var version string

// versionTemplate leaves the fingerprint until --version asks for it, since hashing the source would slow every command.
const versionTemplate = "bench version {{.Version}}, {{describeBuild}}\n"

func init() { cobra.AddTemplateFunc("describeBuild", describeBuild) }

func releaseName() string {
	built := "(devel)"
	if info, known := debug.ReadBuildInfo(); known {
		built = cmp.Or(info.Main.Version, built)
	}
	return cmp.Or(version, built)
}

func describeBuild() string {
	return fmt.Sprintf("code %s, %s %s/%s", blossombench.Fingerprint(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
