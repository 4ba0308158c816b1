package python

import (
	"slices"
	"strings"
	"testing"
)

const program = `import math
def f(x, y):
    s = "# not a comment", 'it\'s # nor this', r"\\", f"{x["#"]} {{#}} {y:#x} a"
    return """a

# b"""
`

func TestOnlyCodeCounts(t *testing.T) {
	for _, same := range []string{
		strings.ReplaceAll(program, "\n", "\r\n"), "\ufeff#!/usr/bin/env python\n\n" + program + "   # it's the end",
		strings.Replace(program, "y):", "y):  # \"quoted\n\n  \t", 1), strings.Replace(program, "x, y", "x,  # first\n      y", 1),
		strings.Replace(program, `} a"`, `} a" # after`, 1), strings.Replace(program, "s = ", "s = \\\n   ", 1),
	} {
		if Code(same) != Code(program) {
			t.Errorf("%q gives %q", same, Code(same))
		}
	}
	for _, edit := range [][2]string{{"not a", "no"}, {"nor this", "nor that"}, {"{{#}}", "{{#1}}"}, {"} a", "} b"}, {"# b", "# c"}, {"a\n\n", "a\n"}, {"    return", "return"}} {
		if Code(strings.Replace(program, edit[0], edit[1], 1)) == Code(program) {
			t.Errorf("%q goes unnoticed", edit)
		}
	}
}

func TestImportsAreFoundWhereverTheyStand(t *testing.T) {
	got := Imports(Code("import a.b as c, d\ndef f():\n    if x: from e import (g,  # import no\n h as i)\n    y = 1; from ..j import k\n" +
		"from . import l\nimportant = importlib.import_module('m.n')\n"))
	if want := []string{"a.b", "d", "e", "e.g", "e.h", "..j", "..j.k", ".", ".l", "m.n"}; !slices.Equal(got, want) {
		t.Error(got)
	}
}

func FuzzCode(f *testing.F) {
	f.Add(program)
	f.Fuzz(func(t *testing.T, source string) {
		if code := Code(source); len(code) > len(source)+1 {
			t.Errorf("%q gives %q", source, code)
		}
	})
}
