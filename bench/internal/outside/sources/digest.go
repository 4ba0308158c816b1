package sources

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/blossombench/blossombench/bench/internal/outside/python"
)

// Missing is the digest of a file that cannot be read.
const Missing = "missing"

// stamp changes when a file does.
type stamp struct {
	path           string
	size, modified int64
}

// digests lets a study look at its files after each run without reading them again.
var digests sync.Map

// Digest ignores the line ends of a text file, which git may change, and the comments of a Python file.
func Digest(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return Missing
	}
	key := stamp{path, info.Size(), info.ModTime().UnixNano()}
	if digest, known := digests.Load(key); known {
		return digest.(string)
	}
	file, err := os.Open(path)
	if err != nil {
		return Missing
	}
	defer file.Close()
	digest := digestOf(file, isPython(path))
	digests.Store(key, digest)
	return digest
}

// Loaded is the digest of a Python file that a program has read, given the SHA-256 of what it read.
// It matches no other if the file has changed since.
func Loaded(path, sum string) string {
	if text, err := os.ReadFile(path); err == nil && fmt.Sprintf("%x", sha256.Sum256(text)) == sum {
		return digestOf(bytes.NewReader(text), isPython(path))
	}
	return fmt.Sprintf("%.16s", sum)
}

func digestOf(file io.Reader, isPython bool) string {
	sum := sha256.New()
	if isPython {
		text, _ := io.ReadAll(file)
		_, _ = io.WriteString(sum, python.Code(string(text)))
	} else {
		CopyText(sum, file)
	}
	return fmt.Sprintf("%.8x", sum.Sum(nil))
}

// CopyText copies a file with \n for each \r\n, unless git would take it for binary, by a NUL near its start.
func CopyText(sum io.Writer, file io.Reader) {
	lines := bufio.NewReaderSize(file, 1<<16)
	start, _ := lines.Peek(8000)
	binary := bytes.IndexByte(start, 0) >= 0
	for {
		line, err := lines.ReadSlice('\n')
		if !binary && bytes.HasSuffix(line, []byte("\r\n")) {
			line = append(line[:len(line)-2], '\n')
		}
		_, _ = sum.Write(line)
		if err != nil && len(line) == 0 {
			return
		}
	}
}
