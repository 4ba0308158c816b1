package archive

import (
	"strings"
	"testing"

	"github.com/blossombench/blossombench"
)

func TestAReviewerIsToldWhatCanBeInstalled(t *testing.T) {
	for release, want := range map[string]string{
		"v0.3.0": "Install blossombench v0.3.0.", "(devel)": blossombench.Fingerprint(), "v0.0.0-20260101-65c059c+dirty": blossombench.Fingerprint(),
	} {
		if got := whichCode(release); !strings.Contains(got, want) || strings.Contains(got, "devel") || strings.Contains(got, "dirty") {
			t.Errorf("%s gives %s", release, got)
		}
	}
}
