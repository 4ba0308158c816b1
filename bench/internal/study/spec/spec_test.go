package spec

import (
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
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

func TestListsAndRangesExpand(t *testing.T) {
	for text, want := range map[string]string{
		"a": "[a]", "a:k=1e-4": "[a:k=1e-4]", "a:k=-1..1 / x": "[a:k=-1 a:k=0 a:k=1 a:k=x]", "a:z=1/2:b=u/v": "[a:b=u:z=1 a:b=u:z=2 a:b=v:z=1 a:b=v:z=2]",
		"a:k=3..1": "backwards", "a:k=1//2": `the item ""`, "a:k=0.1..0.5": "whole numbers", "a:k=1..1000000": "more than 10000",
		"a:k=1..99999999999999999999": "more than 10000", "a:j=1..100:k=1..100:l=1/2": "l=1/2 makes more than 10000",
	} {
		specs, err := Of(text).Expand()
		if err == nil && fmt.Sprint(specs) != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, %v", text, specs, err)
		}
	}
}
