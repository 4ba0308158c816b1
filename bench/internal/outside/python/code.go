package python

import (
	"regexp"
	"strings"
)

// Code returns a Python file without its comments, blank lines and blanks at the ends of lines, and with each statement
// on one line. It needs no interpreter, so it is the same on every machine. Strings are kept, docstrings among them.
func Code(source string) string {
	s := scanner{rest: strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(source, "\ufeff")) + "\n"}
	s.statements()
	return string(s.code)
}

type scanner struct {
	rest string
	code []byte
}

func (s *scanner) keep(count int) {
	count = min(count, len(s.rest))
	s.code, s.rest = append(s.code, s.rest[:count]...), s.rest[count:]
}

func (s *scanner) statements() {
	depth := 0
	for s.rest != "" {
		switch c := s.rest[0]; {
		case c == '#':
			s.rest = s.rest[strings.IndexByte(s.rest, '\n'):]
		case c == '\n' || strings.HasPrefix(s.rest, "\\\n"):
			s.endLine(depth > 0 || c != '\n')
		case c == '"' || c == '\'':
			s.literal()
		default:
			depth += strings.Count("([{", s.rest[:1]) - strings.Count(")]}", s.rest[:1])
			s.keep(1)
		}
	}
}

func (s *scanner) endLine(continued bool) {
	for len(s.code) > 0 && strings.IndexByte(" \t\f", s.code[len(s.code)-1]) >= 0 {
		s.code = s.code[:len(s.code)-1]
	}
	_, s.rest, _ = strings.Cut(s.rest, "\n")
	switch {
	case continued:
		s.code, s.rest = append(s.code, ' '), strings.TrimLeft(s.rest, " \t\f")
	case len(s.code) > 0 && s.code[len(s.code)-1] != '\n':
		s.code = append(s.code, '\n')
	}
}

var formatPrefix = regexp.MustCompile(`(?i)(^|\W)(r?[ft]|[ft]r)$`)

// literal keeps a string. Since Python 3.12, the fields of an f-string may hold strings with the same quotes.
func (s *scanner) literal() {
	formatted, quote := formatPrefix.Match(s.code[max(0, len(s.code)-3):]), s.rest[:1]
	if triple := strings.Repeat(quote, 3); strings.HasPrefix(s.rest, triple) {
		quote = triple
	}
	s.keep(len(quote))
	for depth := 0; s.rest != ""; {
		switch c := s.rest[0]; {
		case c == '\\' && len(s.rest) > 1 && s.rest[1] != '{' && s.rest[1] != '}', depth == 0 && strings.HasPrefix(s.rest, "{{"):
			s.keep(2)
		case depth == 0 && strings.HasPrefix(s.rest, quote):
			s.keep(len(quote))
			return
		case depth > 0 && (c == '"' || c == '\''):
			s.literal()
		case formatted && c == '{':
			depth++
			s.keep(1)
		case depth > 0 && c == '}':
			depth--
			s.keep(1)
		default:
			s.keep(1)
		}
	}
}

var (
	importStatement = regexp.MustCompile(`(?m)(?:^|[;:])[ \t]*(?:from[ \t]*([.\pL\pN_]+)[ \t]+)?import\b([^\n;]*)`)
	importCall      = regexp.MustCompile(`(?:import_module|__import__)\( ?["']([\pL\pN_.]+)["']`)
)

// Imports lists what the Code of a file may import, wherever in it the statement stands. "from a import b" gives a and a.b.
// The name of a relative import begins with its points.
func Imports(code string) (modules []string) {
	for _, match := range importStatement.FindAllStringSubmatch(code, -1) {
		parent := match[1]
		if parent != "" {
			modules = append(modules, parent)
			if !strings.HasSuffix(parent, ".") {
				parent += "."
			}
		}
		for item := range strings.SplitSeq(strings.Trim(match[2], " ()"), ",") {
			if words := strings.Fields(item); len(words) > 0 {
				modules = append(modules, parent+words[0])
			}
		}
	}
	for _, match := range importCall.FindAllStringSubmatch(code, -1) {
		modules = append(modules, match[1])
	}
	return modules
}
