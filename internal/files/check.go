package files

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// CheckFile returns an error unless a file can be written at path. The cache
// need not exist yet.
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
	case isDatabase(path):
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

// probe creates a file, since permission bits tell nothing of a read-only disk.
func probe(folder string) error {
	f, err := os.CreateTemp(folder, ".spade-")
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err // without the temporary name
	}
	if err != nil {
		return fmt.Errorf("cannot write into %s: %w", folder, err)
	}
	return errors.Join(f.Close(), os.Remove(f.Name()))
}

// partOfCache reports whether path is the cache or one of the files beside it.
func partOfCache(path, cache string) bool {
	suffix, ok := strings.CutPrefix(resolve(path), resolve(cache))
	return ok && slices.Contains([]string{"", "-wal", "-shm", "-journal", ".lock"}, suffix)
}

// resolve returns path without symbolic links, though its end may not exist.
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

func isDatabase(path string) bool {
	const magic = "SQLite format 3\x00"
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	header, _ := io.ReadAll(io.LimitReader(f, int64(len(magic))))
	return string(header) == magic
}
