package spec

import (
	"path/filepath"
	"reflect"
	"testing"
)

func TestTheCanonicalFormSortsKeysAndKeepsValues(t *testing.T) {
	if got := Of(" ei : tol=1E-10:stop = pi").String(); got != "ei:stop=pi:tol=1E-10" {
		t.Error(got)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"blossom:target=1e-4:model=paper", "../../x:a=/", ":", "a:b", "a:b=1:b=2"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Parse(text)
		if err != nil {
			return
		}
		if again, err := Parse(s.String()); err != nil || !reflect.DeepEqual(again, s) {
			t.Errorf("%+v came back as %+v, %v", s, again, err)
		}
		if name := FileName(text); filepath.Base(name) != name || name == ".." {
			t.Errorf("the file name is %q", name)
		}
	})
}
