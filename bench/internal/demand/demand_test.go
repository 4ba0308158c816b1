package demand

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/mat"
)

func denseLikelihood(t *testing.T, y []float64, sd, lengthscale float64) float64 {
	k := mat.NewSymDense(len(y), nil)
	for i := range y {
		for j := range i + 1 {
			s := math.Sqrt(5) * float64(i-j) / 48 / lengthscale
			k.SetSym(i, j, sd*sd*(1+s+s*s/3)*math.Exp(-s))
		}
		k.SetSym(i, i, sd*sd+1e-6)
	}
	var factor mat.Cholesky
	var solved mat.VecDense
	values := mat.NewVecDense(len(y), y)
	if !factor.Factorize(k) || factor.SolveVecTo(&solved, values) != nil {
		t.Fatal("the dense matrix is singular")
	}
	return (mat.Dot(values, &solved) + factor.LogDet() + float64(len(y))*math.Log(2*math.Pi)) / 2
}

func TestTheFilterMatchesADenseCholesky(t *testing.T) {
	y := Synthetic()[:300].gigawatts()
	for _, p := range [][2]float64{{5, 0.1}, {1, 0.125}, {8, 0.2}, {1e-3, 1e-3}, {1e3, 1e-3}, {1e-3, 1e3}, {0.1, 30}, {1, 1e3}} {
		if got, want := negativeLogLikelihood(y, p[0], p[1]), denseLikelihood(t, y, p[0], p[1]); !(math.Abs(got/want-1) < 1e-8) {
			t.Errorf("at %v it is %v, want %v", p, got, want)
		}
	}
}

func TestTheMinimumIsLowestOverTheBoxAndNearby(t *testing.T) {
	p := Synthetic()[:500].Problem()
	lowest, centre := math.Inf(1), [2]float64{}
	for width := 3.0; width > 1e-8; width /= 4 { // a grid that zooms in
		from := centre
		for i := range 15 * 15 {
			x := [2]float64{from[0] + width*float64(i%15-7)/7, from[1] + width*float64(i/15-7)/7}
			y := p.F(x[:])
			if math.IsNaN(y) || math.IsInf(y, 0) {
				t.Fatalf("at %v it is %v", x, y)
			} else if y < lowest {
				lowest, centre = y, x
			}
		}
	}
	if math.Abs(lowest-p.Minimum) > 5e-13 {
		t.Errorf("the minimum is %v, but a grid finds %v", p.Minimum, lowest)
	}
}

// The published file may not be kept in the project, so this runs only where it is at hand.
func TestThe2015SeriesMatchesItsReferenceValues(t *testing.T) {
	path := os.Getenv("BENCH_DEMAND_2015")
	if path == "" {
		t.Skip("BENCH_DEMAND_2015 does not name the file")
	}
	series, _, err := Read(path)
	if err != nil || series.Digest() != PaperDigest {
		t.Fatalf("digest %s, error %v", series.Digest(), err)
	}
	for _, c := range [][3]float64{{5, 0.1, 8233.12116}, {1, 0.125, 279682.8761}, {8, 0.2, 37574.04314}, {5.706861, 0.1046143, 8194.740745}} {
		gap := math.Abs(negativeLogLikelihood(series.gigawatts(), c[0], c[1])/c[2] - 1)
		t.Logf("%v: relative error %.1g", c, gap)
		if !(gap < 1e-8) {
			t.Fail()
		}
	}
	if minimum := series.Problem().Minimum; math.Abs(minimum-10.011247855) > 1e-9 {
		t.Errorf("the minimum is %v", minimum)
	}
}

// sheet spells made-up rows that begin the day before the clocks go forward.
type sheet struct{ separator, date, number string }

func (s sheet) lines() (lines []string, want Series) {
	lines = []string{strings.Join([]string{"Other", "Settlement Date", "SETTLEMENT_PERIOD", "nd", "FORECAST_ACTUAL_INDICATOR"}, s.separator)}
	for day, periods := range []int{48, 46, 48, 48} {
		for period := 1; period <= periods; period++ {
			date, demand := time.Date(2024, time.March, 30+day, 0, 0, 0, 0, time.UTC), 20000+250*day+10*period
			spelt := date.Format(s.date)
			if s.date == "serial" {
				spelt = fmt.Sprint(45381 + day)
			}
			number := fmt.Sprintf(s.number, demand/1000, demand%1000)
			lines, want = append(lines, strings.Join([]string{"NA", spelt, fmt.Sprint(period), number, "A"}, s.separator)), append(want, float64(demand))
		}
	}
	return lines, want
}

func readText(t *testing.T, text string) (Series, string, error) {
	path := filepath.Join(t.TempDir(), "demand.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	series, notes, err := Read(path)
	return series, strings.Join(notes, "\n"), err
}

func TestSpreadsheetsAreReadAlike(t *testing.T) {
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) func(string) string {
		return func(text string) string {
			text, _ = unicode.UTF16(order, mark).NewEncoder().String(text)
			return text
		}
	}
	for _, s := range []sheet{
		{",", "2/1/2006 15:04:05", "%d%03d.00"}, {",", "02-Jan-2006", "%d%03d"}, {",", `"2006-01-02"`, `"%d,%03d"`}, {",", "1/2/06", `"%d,%03d.0"`},
		{";", "02.01.2006", "%d%03d,00"}, {";", "02-Jan-06", "%d.%03d"}, {";", "Monday, 2 January 2006", "%d.%03d,00"},
		{"\t", "serial", "%d\u00a0%03d"}, {";", "2006-01-02T15:04:05Z", "%d'%03d"}, {", ", "20060102", "%d%03d"},
	} {
		lines, want := s.lines()
		plain := strings.Join(lines, "\n")
		for name, save := range map[string]func(string) string{
			"plain": strings.Clone, "upper case": strings.ToUpper, "UTF-16": utf16(unicode.LittleEndian, unicode.UseBOM),
			"unmarked UTF-16": utf16(unicode.BigEndian, unicode.IgnoreBOM),
			"mark and CRLF":   func(text string) string { return "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n") },
			"title and empty rows": func(text string) string {
				return "Demand, \"2024\n\n" + strings.ReplaceAll(text, "\n", "\n\n"+strings.Repeat(s.separator, 4)+"\n")
			},
		} {
			got, notes, err := readText(t, save(plain))
			if err != nil || !slices.Equal(got, want) || !strings.Contains(notes, "all 190 rows are used") {
				t.Errorf("%q, %s: %d rows, notes %q, error %v", s, name, len(got), notes, err)
			}
		}
	}
}

func TestFaultsAreReportedWithTheirLine(t *testing.T) {
	lines, _ := sheet{",", "2006-01-02", "%d%03d"}.lines()
	change := func(i int, old, text string) []string {
		return slices.Concat(lines[:i], []string{strings.Replace(lines[i], old, text, 1)}, lines[i+1:])
	}
	for want, edited := range map[string][]string{
		"line 6: there is a gap between 2024-03-30 period 4 and 2024-03-30 period 6": slices.Concat(lines[:5], lines[6:]),
		"line 48: there is a gap":                       slices.Concat(lines[:47], lines[49:]),
		"line 50: there is a gap":                       slices.Concat(lines[:49], lines[95:]),
		"line 7: 2024-03-30 period 5 is a duplicate":    slices.Concat(lines[:6], lines[5:]),
		`line 3: the demand "NA" is not`:                change(2, "20020", "NA"),
		`line 3: the demand "0" is not`:                 change(2, "20020", "0"),
		`line 3: the demand "2,00,20" is not`:           change(2, "20020", `"2,00,20"`),
		"line 3 has 6 cells":                            change(2, "20020", "20,020"),
		`line 4: the date "2024-13-30" is unreadable`:   change(3, "-03-", "-13-"),
		`line 5: the period "4.5" is not a half-hour`:   change(4, ",4,", ",4.5,"),
		"found no header":                               change(0, "nd", "tsd"),
		"has 0 rows of actual demand; at least 2 are n": lines[:1],
	} {
		if _, _, err := readText(t, strings.Join(edited, "\n")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestForecastsAreLeftOutAndALongFileIsCut(t *testing.T) {
	var text strings.Builder
	text.WriteString("settlement_date,settlement_period,indo,forecast_actual_indicator\n")
	for i := range Rows + 100 {
		fmt.Fprintf(&text, "%s,%d,30000,A\n", time.Date(2021, 1, 1+i/48, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), i%48+1)
	}
	series, notes, err := readText(t, text.String()+"2030-01-01,1,0,F\n2031-01-01,1,5,A\n")
	if err != nil || len(series) != Rows || !strings.Contains(notes, "1 forecast rows") || !strings.Contains(notes, "line 8839: there is a gap") {
		t.Errorf("%d rows, notes %q, error %v", len(series), notes, err)
	}
}

func TestAHugeFileIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "huge.csv")
	if err := os.WriteFile(path, nil, 0o666); err != nil || os.Truncate(path, largestFile+1) != nil {
		t.Fatal("cannot make the file")
	}
	if _, _, err := Read(path); err == nil || !strings.Contains(err.Error(), "limit of 256 MB") {
		t.Error(err)
	}
}

func FuzzRows(f *testing.F) {
	lines, _ := sheet{";", "02.01.2006", "%d.%03d,00"}.lines()
	f.Add(strings.Join(lines[:4], "\n"))
	f.Fuzz(func(t *testing.T, text string) {
		rows, _, _ := split(text)
		series, fault := readDemands(rows)
		if disorder := checkOrder(rows); disorder != nil && disorder.index >= len(rows) {
			t.Errorf("the fault is in row %d of %d", disorder.index, len(rows))
		}
		if (fault == nil) != (len(series) == len(rows)) || slices.ContainsFunc(series, func(v float64) bool { return !(v > 0) || math.IsInf(v, 0) }) {
			t.Errorf("%v from %d rows, with the fault %v", series, len(rows), fault)
		}
	})
}
