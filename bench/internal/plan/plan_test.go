package plan

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

const valid = `# A comment that mentions "ei" and reps = 3.
methods = [
  "ei",
  "blossom:target=1e-4",
]
problems = ["branin"]
reps = 3

[labels]
"blossom:target=1e-4" = "Blüte"
`

func planText(t *testing.T, text string) (Plan, error) {
	path := filepath.Join(t.TempDir(), "mine.toml")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	s, err := study.Load(path)
	if err != nil {
		return Plan{}, err
	}
	return New(s)
}

func TestAFileIsReadAsEditorsSaveIt(t *testing.T) {
	want := study.Study{
		Name: "mine", Methods: []string{"ei", "blossom:target=1e-4"}, Problems: []string{"branin"}, Reps: 3, Seed: 1, Budget: 300,
		Labels: map[string]string{"blossom:target=1e-4": "Blüte"},
	}
	little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(valid, "\n", "\r\n"))
	big, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(valid)
	for i, text := range []string{valid, "\ufeff" + valid, strings.ReplaceAll(valid, "\n", "\r"), little, big} {
		p, err := planText(t, text)
		want.Sources = p.Study.Sources // each has its own path
		if err != nil || asJSON(p.Study) != asJSON(want) {
			t.Errorf("case %d: %+v, %v", i, p.Study, err)
		}
	}
}

func TestAnErrorGivesItsLine(t *testing.T) {
	for want, change := range map[string][2]string{
		`:3: unknown method "eii"; did you mean "ei"?`:                     {`  "ei",`, `  "eii",`},
		`:3: unknown method "eI"; did you mean "ei"?`:                      {`  "ei",`, `  'eI',`},
		`:4: method "blossom:target=-1": target is -1`:                     {`target=1e-4",`, `target=-1",`},
		`:4: methods: "ei:model=standard" is the same as "e`:               {`"blossom:target=1e-4",`, `"ei:model=standard",`},
		`:7: unknown key "rep"; did you mean "reps"?`:                      {"\nreps", "\nrep"},
		`:7: expected a whole number, in "reps = \"3\""`:                   {"\nreps = 3", "\nreps = \"3\""},
		`:7: reps is 1000000000; it must be from 1`:                        {"\nreps = 3", "\nreps = 1_000_000_000"},
		`:7: budget is 9000; the limit for ei is 5000`:                     {"\nreps = 3", "\nbudget = 9000"},
		`:6: expected a list of text in quotes`:                            {`["branin"]`, `"branin"`},
		`:6: unexpected character U+201C '“' (left double quotation mark)`: {`["branin"]`, `[“branin”]`},
		`:7: unexpected character U+00A0 (no-break space)`:                 {"\nreps = 3", "\nreps =\u00a03"},
		`:7: invalid character at start of key: U+200B (zero width space)`: {"\nreps", "\n\u200breps"},
		`:10: expected newline but got U+201D '”'`:                         {`"Blüte"`, `"Blüte"”`},
		`:10: unexpected character byte 0x93, which is not UTF-8`:          {`"Blüte"`, "\x93B\x94"},
		`:10: `: {`"Blüte"`, `"Blüte`},
		`:10: "ei" and "blossom:target=1e-4" would both be`:  {`"Blüte"`, `"ei"`},
		`:10: unknown spec "blosom:target=1e-4"; did you`:    {`"blossom:target=1e-4" =`, `"blosom:target=1e-4" =`},
		`:10: unknown key "comand"; did you mean "command"?`: {"[labels]", "[solvers.mine]\ncomand = []\n[labels]"},
		`:9: the name "EI" is taken`:                         {"[labels]", "[solvers.EI]\n[labels]"},
		`:9: the name "../x" must be a letter`:               {"[labels]", "[solvers.\"../x\"]\n[labels]"},
	} {
		if _, err := planText(t, strings.Replace(valid, change[0], change[1], 1)); err == nil || !strings.Contains(err.Error(), "mine.toml"+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestShardsSplitEachBuiltinStudyExactly(t *testing.T) {
	for _, name := range study.Builtins() {
		s, err := study.Load(name)
		p, unplanned := New(s)
		if err != nil || unplanned != nil {
			t.Fatal(name, err, unplanned)
		}
		counts := map[trace.Key]int{}
		for i := range 3 {
			for _, job := range p.Jobs(Shard{i, 3}, func(trace.Key) bool { return false }) {
				for _, method := range job.Methods {
					counts[job.Key(method)]++
				}
			}
		}
		for key := range p.Study.Keys() {
			if counts[key] != 1 || len(counts) != p.Study.Size() {
				t.Fatalf("%s: %v is in %d shards", name, key, counts[key])
			}
		}
	}
}

func asJSON(s study.Study) string {
	text, _ := json.Marshal(s)
	return string(text)
}

func TestOnlyMethodsThatDifferInWhenTheyStopShareAJob(t *testing.T) {
	want := [][]string{
		{"blossom", "blossom:target=0.1"}, {"blossom:inside=never"}, {"ei", "ei:stop=pi", "ei:stop=distance"}, {"ei:stop=prb", "ei:stop=prb:tol=1"},
		{"ei:model=paper"}, {"pes"}, {"blossom-plus"}, {"blossom-plus:without=rivals"}, {"cmaes"}, {"cmaes:sigma=1"},
	}
	p, err := New(study.Study{Methods: slices.Concat(want...), Problems: []string{"branin"}, Reps: 1, Budget: 1})
	var got [][]string
	for _, job := range p.Jobs(Shard{}, func(trace.Key) bool { return false }) {
		var specs []string
		for _, method := range job.Methods {
			specs = append(specs, method.Spec)
		}
		got = append(got, specs)
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%v, %v", got, err)
	}
}
