package files

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// CheckFile returns an error unless a file can be written at path without harm to a
// database. The cache need not exist yet.
func CheckFile(path, cache string) error {
	if partOfCache(path, cache) {
		return errors.New("it would overwrite the cache; name another file")
	}
	switch info, err := os.Stat(path); {
	case err != nil:
	case info.IsDir():
		return errors.New("it is a folder; name a file")
	case !info.Mode().IsRegular():
		return nil // a pipe or a device, which opening could disturb
	case SQLiteHeader(path) != nil:
		return errors.New("it would overwrite a database, perhaps another endpoint's cache; name another file")
	}
	folder, _ := filepath.Split(path)
	if info, err := os.Stat(folder + "."); err != nil || !info.IsDir() {
		return errors.New("there is no such folder; create it first")
	}
	return probe(filepath.Dir(resolve(path)))
}

// CheckFolder returns an error unless files can be written into the folder at
// path, once it is created if need be.
func CheckFolder(path, cache string) error {
	if partOfCache(path, cache) {
		return errors.New("it is the cache; name a folder")
	}
	for {
		switch info, err := os.Stat(path); {
		case err == nil && info.IsDir():
			return probe(path)
		case err == nil:
			return fmt.Errorf("%s is a file; name a folder", path)
		case path == filepath.Dir(path):
			return err
		}
		path = filepath.Dir(path)
	}
}

// probe tries to create a file, since permission bits do not show a read-only disk.
func probe(folder string) error {
	f, err := os.CreateTemp(folder, ".spade-")
	if err != nil {
		return fmt.Errorf("cannot write into %s: %w", folder, withoutPath(err))
	}
	return errors.Join(f.Close(), os.Remove(f.Name()))
}

// partOfCache reports whether path is the cache, or its log, journal or lock file.
func partOfCache(path, cache string) bool {
	suffix, ok := strings.CutPrefix(resolve(path), resolve(cache))
	return ok && slices.Contains([]string{"", "-wal", "-shm", "-journal", ".lock"}, suffix)
}

// resolve returns path with its symbolic links resolved. Its last elements need not exist.
func resolve(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	folder := filepath.Dir(path)
	if folder == path {
		return path
	}
	return filepath.Join(resolve(folder), filepath.Base(path))
}

// SQLiteHeader returns the 100 bytes that start an SQLite database, or nil for any other file.
func SQLiteHeader(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil // opening a pipe could block
	}
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	header := make([]byte, 100)
	if n, _ := io.ReadFull(f, header); !bytes.HasPrefix(header[:n], []byte("SQLite format 3\x00")) {
		return nil
	}
	return header
}
