package report

import (
	"cmp"
	"maps"
	"path"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/page"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/textfile"
)

// partial ends the caption of a figure that could not show every run.
const partial = "Runs of which only the row was kept are left out."

const largestPicture = 64 << 20

// drawnSections begin with that of the figure which goes with the answer.
func (r *results) drawnSections() []string {
	lead := "outcome"
	switch {
	case r.aggregated():
		lead = "ecdf"
	case r.Large() || len(r.Methods) > mostColumns || len(r.Methods)*len(r.Problems) == 1: // it would be too tall, or a single point
		return r.shown
	}
	return append([]string{lead}, slices.DeleteFunc(slices.Clone(r.shown), func(name string) bool { return name == lead })...)
}

// draw adds each figure's files, and returns the pictures for the page, in the order of their sections. A figure
// that was drawn when the folder held more is kept, under its name without an extension, rather than drawn with less.
func (r *results) draw(files map[string][]byte, warn store.Warn) (pictures []*page.Picture, kept map[string]bool, err error) {
	var figures []figure.Figure
	var onPage []string
	stored, lacking := map[string]string{}, false
	for _, section := range r.drawnSections() {
		made, whole := r.figures(section, warn)
		maps.Copy(stored, whole)
		var names []string
		for _, f := range made {
			if names = append(names, "figures/"+f.Name); whole["figures/"+f.Name] == "" {
				figures = append(figures, f)
			}
		}
		if lacking = lacking || r.lacking; section != "overview" || !slices.Contains(r.shown, "regret") { // which has each of its panels
			onPage = slices.Concat(onPage, names, slices.DeleteFunc(slices.Sorted(maps.Keys(whole)), func(name string) bool { return slices.Contains(names, name) }))
		}
	}
	switch {
	case len(stored) > 0:
		warn("%s lacks traces or records of some runs, so the figures that need them are left as they are", r.folder.Dir)
	case lacking:
		warn("%s lacks traces or records of some runs, so the figures that need them leave those runs out", r.folder.Dir)
	}
	err, kept = r.render(figures, files), map[string]bool{}
	for _, name := range onPage {
		picture := page.Read(path.Base(name), cmp.Or(stored[name], string(files[name+".svg"])))
		if picture != nil && (pictures == nil || !pictures[len(pictures)-1].Absorb(picture)) {
			pictures = append(pictures, picture)
		}
	}
	for name := range stored {
		kept[name] = true
	}
	return pictures, kept, err
}

func (r *results) render(figures []figure.Figure, files map[string][]byte) error {
	drawn := make([]map[string][]byte, len(figures))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, f := range figures {
		group.Go(func() (err error) {
			f.Width = r.width
			drawn[i], err = f.Files()
			return err
		})
	}
	err := group.Wait()
	for i, f := range figures {
		for extension, content := range drawn[i] {
			files["figures/"+f.Name+"."+extension] = content
		}
	}
	return err
}

// figures returns those of a section, and the stored pictures that are better kept.
func (r *results) figures(section string, warn store.Warn) (figures []figure.Figure, stored map[string]string) {
	s := sections[section]
	if r.lacking = false; s.figures == nil {
		return nil, nil
	}
	made := slices.DeleteFunc(s.figures(r), func(f figure.Figure) bool { return len(f.Panels) == 0 })
	if r.lacking && r.inPlace {
		stored = r.wholePictures(section)
	} else if !r.lacking && len(made) == 0 && len(r.Show) > 0 {
		warn("the section %s has nothing to show; it needs %s", section, cmp.Or(s.needs, "runs"))
	}
	for i, f := range made {
		if r.lacking {
			f.Caption += " " + partial
		}
		made[i].Caption = r.noted(f.Caption)
	}
	return made, stored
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
