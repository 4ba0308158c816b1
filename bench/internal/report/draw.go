package report

import (
	"cmp"
	"maps"
	"os"
	"path"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/page"
	"github.com/blossombench/blossombench/bench/internal/report/sections"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/textfile"
)

// partial ends the caption of a figure that could not show every run.
const partial = "Runs of which only the row was kept are left out."

const largestPicture = 64 << 20

// drawn is a part with its pictures.
type drawn struct {
	sections.Part
	pictures []*page.Picture
}

// draw adds each figure's files, and returns the pictures for the page, beginning with those of the lead.
// A figure that was drawn when the folder held more is kept, rather than drawn with less.
func (s subject) draw(lead string, d derived, warn store.Warn) ([]drawn, error) {
	var figures []figure.Figure
	var parts []drawn
	names, stored, lacking := map[string][]string{}, map[string]string{}, false
	for _, section := range study.Union(nil, append([]string{lead}, s.shown...)) {
		for _, part := range sections.ByName[section].Parts {
			if part.Figures == nil {
				continue
			}
			s := s.scoped(part)
			made, whole := s.figures(part), s.wholePictures(part.Name)
			lacking = lacking || s.Lacking
			if !s.Lacking && len(made) == 0 && len(s.Show) > 0 {
				warn("the section %s has nothing to show; it needs %s", section, cmp.Or(sections.ByName[section].Needs, "runs"))
			}
			for _, f := range made {
				names[part.Name] = append(names[part.Name], "figures/"+f.Name)
				if whole["figures/"+f.Name] == "" {
					figures = append(figures, f)
				}
			}
			maps.Copy(stored, whole)
			names[part.Name] = study.Union(names[part.Name], slices.Sorted(maps.Keys(whole)))
			parts = append(parts, drawn{Part: part})
		}
	}
	switch {
	case len(stored) > 0:
		warn("%s lacks traces or records of some runs, so the figures that need them are left as they are", s.folder.Dir)
	case lacking:
		warn("%s lacks traces or records of some runs, so the figures that need them leave those runs out", s.folder.Dir)
	}
	if slices.Contains(s.shown, "regret") { // which has each of its panels
		delete(names, "overview")
	}
	err := render(figures, d.files)
	for i, part := range parts {
		parts[i].pictures = s.pictures(names[part.Name], stored, d.files)
	}
	for name := range stored {
		d.kept[name] = true
	}
	return parts, err
}

// figures returns those of a part that have panels, and leaves Lacking set if they could not show every run.
func (s subject) figures(part sections.Part) []figure.Figure {
	s.Lacking = false
	made := slices.DeleteFunc(part.Figures(s.View), func(f figure.Figure) bool { return len(f.Panels) == 0 })
	for i, f := range made {
		if s.Lacking {
			f.Caption += " " + partial
		}
		made[i].Caption = s.noted(f.Caption)
		made[i].Width = s.asked.Width
		made[i].Legend = s.asked.Legend
	}
	return made
}

func render(figures []figure.Figure, files map[string][]byte) error {
	drawn := make([]map[string][]byte, len(figures))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, f := range figures {
		group.Go(func() (err error) {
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

// pictures joins the figures that differ only in their panels.
func (s subject) pictures(names []string, stored map[string]string, files map[string][]byte) (pictures []*page.Picture) {
	for _, name := range names {
		svg, pdf := string(files[name+".svg"]), files[name+".pdf"]
		if stored[name] != "" {
			svg = stored[name]
			pdf, _ = os.ReadFile(s.folder.Path(name + ".pdf")) // without it, the page offers none
		}
		if picture := page.Read(path.Base(name), svg, pdf); picture != nil && (pictures == nil || !pictures[len(pictures)-1].Absorb(picture)) {
			pictures = append(pictures, picture)
		}
	}
	return pictures
}

// wholePictures reads a part's stored figures, if the study's own report cannot draw them again. One that was deleted is left out.
func (s subject) wholePictures(part string) map[string]string {
	pictures := map[string]string{}
	if !s.Lacking || s.asked.Out != "" {
		return pictures
	}
	for _, file := range s.folder.Files {
		if name, isPicture := strings.CutSuffix(file, ".svg"); isPicture && strings.HasPrefix(name, "figures/"+part) {
			if svg, err := textfile.Read(s.folder.Path(file), largestPicture); err == nil && !strings.Contains(svg, partial) {
				pictures[name] = svg
			}
		}
	}
	return pictures
}
