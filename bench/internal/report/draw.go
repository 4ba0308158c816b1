package report

import (
	"cmp"
	"maps"
	"runtime"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/sync/errgroup"

	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/textfile"
)

// partial ends the caption of a figure that could not show every run.
const partial = "Runs of which only the row was kept are left out."

const largestPicture = 64 << 20

// draw adds each figure's files, and returns the pictures for the page, in the order of their sections. A figure
// that was drawn when the folder held more is kept, under its name without an extension, rather than drawn with less.
func (r *results) draw(files map[string][]byte, warn store.Warn) (pictures []string, kept map[string]bool, err error) {
	figures, stored := r.figures(warn)
	drawn := make([]map[string][]byte, len(figures))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, f := range figures {
		group.Go(func() (err error) {
			drawn[i], err = f.Files()
			return err
		})
	}
	err, kept = group.Wait(), map[string]bool{}
	for name := range stored {
		kept[name] = true
	}
	for i, f := range figures {
		stored["figures/"+f.Name] = string(drawn[i]["svg"])
		for extension, content := range drawn[i] {
			files["figures/"+f.Name+"."+extension] = content
		}
	}
	for _, section := range r.shown {
		for _, name := range slices.SortedFunc(maps.Keys(stored), func(a, b string) int { return cmp.Or(byDigits(a)-byDigits(b), cmp.Compare(a, b)) }) {
			if strings.HasPrefix(name, "figures/"+section) {
				pictures = append(pictures, stored[name])
			}
		}
	}
	return pictures, kept, err
}

// byDigits orders names so that 10-D comes after 5-D.
func byDigits(name string) (digits int) {
	for _, r := range name {
		if unicode.IsDigit(r) {
			digits++
		}
	}
	return digits
}

// figures returns those to draw, and the pictures to keep.
func (r *results) figures(warn store.Warn) (figures []figure.Figure, stored map[string]string) {
	stored, lacking := map[string]string{}, false
	for _, name := range r.shown {
		s := sections[name]
		if s.figures == nil {
			continue
		}
		r.lacking = false
		made := slices.DeleteFunc(s.figures(r), func(f figure.Figure) bool { return len(f.Panels) == 0 })
		if lacking = lacking || r.lacking; r.lacking {
			maps.Copy(stored, r.wholePictures(name))
		} else if len(made) == 0 && len(r.Show) > 0 {
			warn("the section %s has nothing to show; it needs %s", name, cmp.Or(s.needs, "runs"))
		}
		for _, f := range made {
			if r.lacking {
				f.Caption += " " + partial
			}
			if f.Caption = r.noted(f.Caption); stored["figures/"+f.Name] == "" {
				figures = append(figures, f)
			}
		}
	}
	switch {
	case len(stored) > 0:
		warn("%s lacks traces or records of some runs, so the figures that need them are left as they are", r.folder.Dir)
	case lacking:
		warn("%s lacks traces or records of some runs, so the figures that need them leave those runs out", r.folder.Dir)
	}
	return figures, stored
}

// wholePictures reads a section's stored figures, whose names begin with its own. One that was deleted is left out.
func (r *results) wholePictures(section string) map[string]string {
	pictures := map[string]string{}
	for _, file := range r.folder.Files {
		if name, isPicture := strings.CutSuffix(file, ".svg"); isPicture && strings.HasPrefix(name, "figures/"+section) {
			if svg, err := textfile.Read(r.folder.Path(file), largestPicture); err == nil && !strings.Contains(svg, partial) {
				pictures[name] = svg
			}
		}
	}
	return pictures
}
