// Package blossombench identifies the code that produced a result. The library
// is in the packages methods and problems, and the command is in bench.
package blossombench

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"go/scanner"
	"go/token"
	"hash"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"
)

//go:embed go.mod axes/*.go internal/*/*.go internal/*/*.s methods/*.go methods/*/*.go methods/internal/*/*.go methods/*/internal/*/*.go problems/*.go problems/internal/*/*.go
//go:embed bench/internal/*/*.go bench/internal/*/*/*.go python/*.go
var source embed.FS

const module = "github.com/blossombench/blossombench/"

// Fingerprint is a digest of the code that makes and stores a run:
// the runner and what it imports. Comments, tests and reports do not count.
func Fingerprint() string { return fingerprint() }

var fingerprint = sync.OnceValue(func() string { return fingerprintOf(source) })

func fingerprintOf(source fs.FS) string {
	digest := sha256.New()
	packages := []string{"bench/internal/runner"}
	for i := 0; i < len(packages); i++ {
		files, _ := fs.ReadDir(source, packages[i])
		for _, file := range files {
			if file.IsDir() || strings.HasSuffix(file.Name(), "_test.go") {
				continue
			}
			for _, imported := range hashTokens(digest, source, path.Join(packages[i], file.Name())) {
				if !slices.Contains(packages, imported) {
					packages = append(packages, imported)
				}
			}
		}
	}
	hashTokens(digest, source, "go.mod")
	return fmt.Sprintf("%.6x", digest.Sum(nil))
}

// hashTokens adds a file to the digest, and returns the packages of this module that it names.
func hashTokens(digest hash.Hash, source fs.FS, name string) (imports []string) {
	text, _ := fs.ReadFile(source, name)
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile(name, -1, len(text)), text, nil, 0)
	for _, kind, literal := s.Scan(); kind != token.EOF; _, kind, literal = s.Scan() {
		fmt.Fprintln(digest, kind, literal)
		if imported, ours := strings.CutPrefix(literal, `"`+module); ours {
			imports = append(imports, strings.TrimSuffix(imported, `"`))
		}
	}
	return imports
}
