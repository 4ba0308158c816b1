package report

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/progress"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Write prints a view's headline tables, and writes its files to the view's folder or the study's own.
func Write(folder *store.Folder, traits map[string]study.Traits, view View, c console.Console) error {
	if err := folder.CheckImports(); err != nil {
		return err
	}
	view.Columns = progress.Columns(c.Out)
	made, err := makeReport(folder, traits, view, c.Out, c.Warn)
	switch {
	case err == nil && view.Out == "":
		err = made.publish(folder)
	case err == nil:
		err = store.WriteView(view.Out, made.files)
	}
	if err != nil {
		return console.Failed(err)
	}
	dir := cmp.Or(view.Out, folder.Dir)
	fmt.Fprintf(c.Out, "Tables and figures are in %s; open %s.\n", dir, filepath.Join(dir, "report.html"))
	return nil
}

// ErrRunsFailed is that of a study which is finished and stored, but for some runs.
var ErrRunsFailed = errors.New("runs failed; runs.csv gives each reason")

// Failures gives the reasons of the first few failed runs.
func Failures(runs []trace.Run, c console.Console) error {
	failed := 0
	for _, run := range runs {
		if run.Failed() {
			failed++
			if failed <= 5 {
				c.Warn("%v, failed: %s", run.Key, run.Detail)
			}
		}
	}
	if failed > 0 {
		return console.Failed(fmt.Errorf("%d of %d %w", failed, len(runs), ErrRunsFailed))
	}
	return nil
}
