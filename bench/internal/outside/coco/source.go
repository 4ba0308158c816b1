// Package coco reads and writes the data sets of COCO's single-objective suites.
package coco

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/textfile"
)

// Limits on a source, which is read in one pass and never unpacked to disk.
const (
	maxBytes = 4 << 30
	maxFiles = 200_000
)

// walker passes each file of a source to visit, under its slashed path.
type walker struct {
	visit        func(name string, content io.Reader) error
	files, bytes int64
}

func slashed(name string) string { return path.Clean(strings.ReplaceAll(name, `\`, "/")) }

// take opens a file only if it is one of COCO's. The readers of both archive formats hold a file to its stated size.
func (w *walker) take(name string, size int64, open func() (io.ReadCloser, error)) error {
	w.files++
	switch {
	case w.files > maxFiles:
		return fmt.Errorf("it has more than %d files, which is the limit", maxFiles)
	case size < 0 || size > maxBytes-w.bytes:
		return textfile.TooLarge("its content", maxBytes)
	}
	w.bytes += size
	name = slashed(name)
	if extension := path.Ext(name); extension != ".info" && extension != ".dat" && extension != ".tdat" ||
		strings.HasPrefix(path.Base(name), "._") { // macOS adds those
		return nil
	}
	content, err := open()
	if err == nil {
		defer content.Close()
		err = w.visit(name, content)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func (w *walker) walk(source string) error {
	info, err := os.Stat(source)
	switch {
	case err != nil:
		return errors.Unwrap(err)
	case info.IsDir():
		return w.folder(os.DirFS(source))
	}
	file, err := os.Open(source)
	if err != nil {
		return errors.Unwrap(err)
	}
	defer file.Close()
	buffered := bufio.NewReader(file)
	start, _ := buffered.Peek(512) // a shorter file is none of these
	switch {
	case bytes.HasPrefix(start, []byte("PK")):
		err = w.zip(file, info.Size())
	case bytes.HasPrefix(start, []byte{0x1f, 0x8b}):
		var unpacked io.Reader
		unpacked, err = gzip.NewReader(buffered)
		if err == nil {
			err = w.tar(unpacked)
		}
	case len(start) == 512 && string(start[257:262]) == "ustar":
		err = w.tar(buffered)
	default:
		return errors.New("it is not a folder, a .tgz, a .tar or a .zip")
	}
	if _, corrupt := errors.AsType[flate.CorruptInputError](err); corrupt ||
		slices.ContainsFunc(damage, func(kind error) bool { return errors.Is(err, kind) }) {
		return fmt.Errorf("the archive is damaged or cut short (%w)", err)
	}
	return err
}

var damage = []error{io.ErrUnexpectedEOF, gzip.ErrChecksum, gzip.ErrHeader, tar.ErrHeader, zip.ErrFormat, zip.ErrChecksum}

// folder follows no link.
func (w *walker) folder(files fs.FS) error {
	return fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		return w.take(name, info.Size(), func() (io.ReadCloser, error) { return files.Open(name) })
	})
}

func (w *walker) zip(file io.ReaderAt, size int64) error {
	archive, err := zip.NewReader(file, size)
	for i := 0; err == nil && i < len(archive.File); i++ {
		err = w.take(archive.File[i].Name, int64(archive.File[i].UncompressedSize64), archive.File[i].Open)
	}
	return err
}

func (w *walker) tar(stream io.Reader) error {
	for archive := tar.NewReader(stream); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) { // gzip's checksum lies beyond the last file and some padding
			_, err = io.Copy(io.Discard, io.LimitReader(stream, 16<<20))
			return err
		}
		if err == nil {
			err = w.take(header.Name, header.Size, func() (io.ReadCloser, error) { return io.NopCloser(archive), nil })
		}
		if err != nil {
			return err
		}
	}
}
