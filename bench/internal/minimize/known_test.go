package minimize

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/methods"
)

func readKnown(t *testing.T, text string) (got, notes string, err error) {
	box, _ := ParseBounds("rate=1e-6:2000:log,layers=1:10:int")
	path := filepath.Join(t.TempDir(), "known.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	known, err := box.ReadKnown(path, Outputs{}, func(format string, args ...any) { notes += fmt.Sprintf(format, args...) })
	var points []methods.Evaluation
	for _, e := range known {
		points = append(points, methods.Evaluation{X: e.X, Y: float64(e.Y)})
	}
	return fmt.Sprint(points), notes, err
}

func TestKnownPointsAsSpreadsheetsSaveThem(t *testing.T) {
	for _, text := range []string{
		"rate,layers,y\n0.001,3,-0.5\n1500,4,1.25\n",
		"\ufeffMy runs\r\n\r\nY;note;Layers;Rate\r\n-0,5;a, b;3;1,00E-03\r\n1,25;;4;1.500\r\n;;;\r\n",
		",rate,layers,y\n0,1e-3,3.0,\u22120.5\n1,\"1,500\",4.0,1.25",
		"rate\tlayers\ty\n0,001\t3\t-0,5\n1\u00a0500\t4\t1,25\nrate\tlayers\ty\n0,001\t3\t-0,5\n",
		"\"rate\",\"layers\",\"y\"\n\"0,001\",3,\"-0,5\"\n1500,4,\"1,25\"\n",
		"# rate, layers, y\n0.001, 3, -0.5\n1500, 4, 1.25\n",
	} {
		if got, notes, err := readKnown(t, text); got != "[{[0.001 3] -0.5} {[1500 4] 1.25}]" || notes != "" || err != nil {
			t.Errorf("%q gives %s, %s, %v", text, got, notes, err)
		}
	}
}

func TestKnownRowsAreLeftOutWithANote(t *testing.T) {
	got, notes, err := readKnown(t, "rate,layers,y\n1,3,2\n0,3,1\n1,2.5,1\n1,4,NA\n1,5\n")
	if got != "[{[1 3] 2}]" || err != nil || !strings.Contains(notes, "outside the box are left out: 2 of 5, the first on line 3") ||
		!strings.Contains(notes, "without a value are left out: 2 of 5") {
		t.Error(got, notes, err)
	}
}

func TestABadKnownFileNamesItsCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                                  "it is empty",
		"0.1,3,2\n":                         "no header with the columns rate, layers, y",
		"rate,layers,accuracy\n0.1,3,2\n":   `no column y among ["rate" "layers" "accuracy"]`,
		"rate,layers,y,y\n0.1,3,2,1\n":      "two columns named y",
		"rate\tlayers\ty\n1,250\t3\t2\n":    "may mark decimals or thousands",
		"rate,layers,y\n":                   "no rows",
		"rate,layers,y\n0,1,3,2\n":          "line 2 has 4 cells",
		"rate,layers,y\n0.1,3,93%\n":        `line 2: its y, "93%"`,
		"rate;layers;y\n0,1;3;2\n0.2;3;1\n": `line 3: its rate, "0.2"`,
	} {
		if _, _, err := readKnown(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestTunersExportsAreReadWithoutTheirUnfinishedTrials(t *testing.T) {
	for tuner, text := range map[string]string{
		"Optuna": ",number,value,datetime_start,duration,params_layers,params_rate,state\n0,0,-0.5,2026-01-01 10:00:00.5,0 days 00:00:01,3,0.001,COMPLETE\n" +
			"1,1,-9,2026-01-01 10:00:01.5,0 days 00:00:01,2,0.1,PRUNED\n2,2,1.25,,,4.0,1500,COMPLETE\n3,3,,,,,,WAITING\n",
		"its dashboard": "Number,State,Value,Param layers,Param rate\n0,COMPLETE,-0.5,3,0.001\n1,TrialState.FAIL,-9,2,0.1\n2,TrialState.COMPLETE,1.25,4,1500\n3,RUNNING,,1,1\n",
		"Ax":            "trial_index,trial_status,y,layers,rate\n0,COMPLETED,-0.5,3,0.001\n1,EARLY_STOPPED,-9,2,0.1\n2,COMPLETED,1.25,4,1500\n3,A_NEW_WORD,-9,1,1\n",
		"MLflow":        "status,y,params.layers,params.rate\nFINISHED,-0.5,3,0.001\nKILLED,-9,2,0.1\nFINISHED,1.25,4,1500\nFAILED,-9,1,1\n",
	} {
		got, notes, err := readKnown(t, text)
		if got != "[{[0.001 3] -0.5} {[1500 4] 1.25}]" || !strings.HasSuffix(notes, "marked as unfinished are left out: 2 of 4, the first on line 3") || err != nil {
			t.Errorf("%s gives %s, %s, %v", tuner, got, notes, err)
		}
	}
}

func TestOtherColumnsAreNotTakenForATunersOwn(t *testing.T) {
	for text, note := range map[string]string{
		"rate,layers,y,state\n1,3,2,liquid\n":                                         "",
		"rate,value,params_rate,params_layers\n7,2,1,3\n":                             "",
		"value,params_rate,params_layers,params_warm_state\n2,1,3,False\n5,,,False\n": "without any setting are left out: 1 of 2",
		"rate,layers,y,done\n1,3,2,True\n1,4,1,False\n":                               "marked as unfinished",
		"value,params_rate,params_layers,params_dropout\n2,1,3,0.5\n":                 "params_dropout is not an axis",
	} {
		if got, notes, err := readKnown(t, text); got != "[{[1 3] 2}]" || !strings.Contains(notes, note) || (note == "") != (notes == "") || err != nil {
			t.Errorf("%q gives %s, %s, %v", text, got, notes, err)
		}
	}
}

func TestTooManyKnownPointsAreRefusedAtTheLimit(t *testing.T) {
	var text strings.Builder
	text.WriteString("rate,layers,y\n")
	for i := range maxKnown + 1 {
		fmt.Fprintf(&text, "1,3,%d\n", i)
	}
	// The bad row is never reached.
	if _, _, err := readKnown(t, text.String()+"1,3,x\n"); err == nil || !strings.Contains(err.Error(), "the limit of 5000") {
		t.Error(err)
	}
}

// The files in testdata are as the libraries wrote them; scripts/tuner_exports.py makes them.
func TestAnExportIsReadAsItsTunerMeansIt(t *testing.T) {
	const weights, loss = "a=0:1,weight=None/balanced", "loss"
	for _, c := range []struct {
		file, bounds string
		outputs      Outputs
		want, note   string
	}{
		{"optuna-none", weights, Outputs{}, "[0.125 0] 0.125 []; [0.75 1] 0.75 []; ", ""},
		{"optuna-conditional", "opt=adam/sgd,beta=0:1,momentum=0:0.5", Outputs{}, "[0 0.875 0.25] 0.875 []; [1 0.5 0.375] 0.375 []; ", "rows without momentum are taken not to depend on it"},
		{"optuna-tuple", weights, Outputs{Constraints: []string{"g1"}}, "[0.125 0] 0.125 [0.375]; [0.75 1] 0.75 [-0.25]; ", ""},
		{"optuna-tuple", weights, Outputs{}, "[0.75 1] 0.75 []; ", "break a constraint of their tuner's"},
		{"optuna-numpy", weights, Outputs{Constraints: []string{"g1", "g2"}}, "[0.125 0] 0.125 [0.375 -1]; [0.75 1] 0.75 [-0.25 -1]; ", ""},
		{"optuna-database", weights, Outputs{Constraints: []string{"g1", "g2"}}, "[0.125 0] 0.125 [0.375 -1]; [0.75 1] 0.75 [-0.25 -1]; ", ""},
		{"optuna-database", weights, Outputs{Constraints: []string{"g1"}}, "", "line 2: it has 2 constraints, and this run has 1"},
		{"optuna-named", weights, Outputs{Constraints: []string{"mass", "heat"}}, "[0.125 0] 0.125 [0.375 -1]; [0.75 1] 0.75 [-0.25 -1]; ", ""},
		{"optuna-named", weights, Outputs{Constraints: []string{"g1", "g2"}}, "[0.125 0] 0.125 [-1 0.375]; [0.75 1] 0.75 [-1 -0.25]; ", "in the order of their columns"},
		{"optuna-named", weights, Outputs{Constraints: []string{"heat"}}, "[0.75 1] 0.75 [-1]; ", "break a constraint"},
		{"ray-return", "a=0:1", Outputs{Value: loss}, "[0.5] 0.5 []; [0.875] 0.875 []; [0.125] 0.125 []; ", ""},
		{"ray-crash", "a=0:1", Outputs{Value: loss}, "[0.5] 0.75 []; [0.125] 0.375 []; ", "stopped early or crashed, are left out: 1 of 3, the first on line 3"},
		{"ray-asha", "a=0:1", Outputs{Value: loss}, "[0.5] 0.75 []; [0.125] 0.375 []; ", "stopped early or crashed, are left out: 1 of 3, the first on line 3"},
		{"ray-asha-to-the-end", "a=0:1", Outputs{Value: loss}, "[0.5] 0.75 []; [0.125] 0.375 []; ", "stopped early or crashed"},
	} {
		box, _ := ParseBounds(c.bounds)
		var got, notes string
		known, err := box.ReadKnown("testdata/"+c.file+".csv", c.outputs, func(format string, args ...any) { notes += fmt.Sprintf(format, args...) })
		for _, e := range known {
			got += fmt.Sprint(e.X, " ", e.Y, " ", e.G, "; ")
		}
		if err != nil {
			notes = err.Error()
		}
		if got != c.want || !strings.Contains(notes, c.note) || (c.note == "") != (notes == "") {
			t.Errorf("%s with %v gives %s%s", c.file, c.outputs, got, notes)
		}
	}
}

func TestWhatIsInDoubtGetsANote(t *testing.T) {
	for _, c := range [][3]string{
		{"Name,State,y,layers,rate\na,finished,2,3,1\nb,finished,1,,1\n", "[{[1 3] 2}]", "without a setting for layers are left out: 1 of 2, the first on line 3"},
		{"trial_index,trial_status,y,layers,rate\n0,COMPLETED,1,4,NaN\n1,COMPLETED,2,3,1\n", "[{[1 3] 2}]", "without a setting for rate"},
		{"y,done,config/layers,config/rate\n2,False,3,1\n", "[{[1 3] 2}]", ""},
		{"rate;layers;y\n1.500;2;3\n", "[{[1.5 2] 3}]", `line 2: "1.500" is read with a decimal point, but it could be 1,500`},
		{"rate;layers;y\n1.500;2;0.25\n", "[{[1.5 2] 0.25}]", ""},
	} {
		if got, notes, err := readKnown(t, c[0]); got != c[1] || !strings.Contains(notes, c[2]) || (c[2] == "") != (notes == "") || err != nil {
			t.Errorf("%q gives %s, %s, %v", c[0], got, notes, err)
		}
	}
}
