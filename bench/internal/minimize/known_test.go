package minimize

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func readKnown(t *testing.T, text string) (got, notes string, err error) {
	box, _ := ParseBounds("rate=1e-6:2000:log,layers=1:10:int")
	path := filepath.Join(t.TempDir(), "known.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	known, err := box.ReadKnown(path, "", func(format string, args ...any) { notes += fmt.Sprintf(format, args...) })
	return fmt.Sprint(known), notes, err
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
