package trace

import (
	"bytes"
	"errors"
	"hash/crc32"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/methods"
)

func example() *Trace {
	t := &Trace{
		Run: Run{
			Key: Key{"branin", "ei", 3}, Stop: methods.Converged, Detail: "a \"reason\",\nin two lines", Timing: Timing{1, 2, 3, 4},
			Origin: Origin{Revisions{4, 5}, math.MaxUint64, 9, 2, true, "equal", "d", PairsOf(map[string]string{"mine/é.py": "12", "mine/b.py": ""}), PairsOf(map[string]string{"mine/python": "3.9"}), "abc", "a processor"},
		},
		Minimum: 0.125,
		History: []Step{
			{X: []float64{1.0 / 3, -5e-324}, Observation: methods.Observe(math.Inf(1)), Recommendation: []float64{1, 2}, Value: 0.5, Phase: "random"},
			{X: []float64{0, 1}, Observation: methods.Observe(2), Recommendation: []float64{0, 1}, Value: 0.125 + 0x1p-23, Phase: "ei", Diagnostics: map[string]float64{"pi": 0}},
			{X: []float64{2, 1}, Observation: methods.Observe(3), Recommendation: []float64{0, 2}, Value: 0.125 + 0x1p-10, Phase: "ei", Diagnostics: map[string]float64{"jitter": 1e-20, "pi": 1}},
		},
	}
	t.Summarise()
	return t
}

func encoded(t *Trace) []byte {
	var out bytes.Buffer
	_ = t.Encode(&out)
	return out.Bytes()
}

func TestATraceReadsBackExactly(t *testing.T) {
	want := example()
	got, err := Decode(bytes.NewReader(encoded(want)))
	if err != nil {
		t.Fatal(err)
	}
	got.Summarise()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	if want.Steps != 3 || want.Regret != 0x1p-10 || want.BestRegret != 1.875 || want.StepsTo != [3]int{2, 2, 0} {
		t.Errorf("its summary is %+v", want.Run)
	}
}

func TestATraceSurvivesWindowsLineEnds(t *testing.T) {
	got, err := Decode(bytes.NewReader(bytes.ReplaceAll(encoded(example()), []byte("\n"), []byte("\r\n"))))
	if err != nil || !reflect.DeepEqual(got.History, example().History) {
		t.Error(got, err)
	}
}

func TestEveryCutAndEveryChangedByteIsNoticed(t *testing.T) {
	raw := encoded(example())
	for i := range raw {
		changed := bytes.Clone(raw)
		changed[i] ^= 1
		for _, damaged := range [][]byte{raw[:i], changed, slices.Concat(raw, raw[:i+1])} {
			if _, err := Decode(bytes.NewReader(damaged)); err == nil {
				t.Fatalf("damage at byte %d passed", i)
			}
		}
	}
}

func TestANewerFormatIsNotTakenForDamage(t *testing.T) {
	if _, err := Decode(strings.NewReader(`# {"format":99,"rep":"a later type"}` + "\n")); !errors.Is(err, ErrNewer) {
		t.Error(err)
	}
}

func FuzzDecode(f *testing.F) {
	raw := encoded(example())
	f.Add(raw[:len(raw)-len(checksumLine(0))])
	f.Fuzz(func(t *testing.T, content []byte) {
		if got, err := Decode(bytes.NewReader(append(content, checksumLine(crc32.ChecksumIEEE(content))...))); err == nil {
			got.Summarise()
			if !got.Curves.Valid() {
				t.Errorf("%+v", got)
			}
		}
	})
}
