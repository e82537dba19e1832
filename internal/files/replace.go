// Package files handles the files that users name. It reads text in the common encodings,
// checks that an output would not overwrite a cache, and replaces files atomically.
package files

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Replace writes the output of render to path atomically: after a crash or on a full disk,
// the file has its old content or the new. It keeps permissions, and follows a symbolic link.
func Replace(path string, render func(io.Writer) error) error {
	var content bytes.Buffer
	if err := render(&content); err != nil {
		return err
	}
	if err := replace(path, content.Bytes()); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, withoutPath(err))
	}
	return nil
}

func replace(path string, content []byte) error {
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		return os.WriteFile(path, content, 0) // a pipe or a device must stay what it is
	}
	return ViaTemporary(path, func(temporary string) error {
		f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return err
		}
		if old != nil {
			err = f.Chmod(old.Mode().Perm())
		}
		if err == nil {
			_, err = f.Write(content)
		}
		return errors.Join(err, f.Sync(), f.Close())
	})
}

// ViaTemporary has create write a file at an absolute, temporary path, and then renames it
// to path. It follows a symbolic link, and leaves nothing behind if create fails.
func ViaTemporary(path string, create func(temporary string) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	temporary := filepath.Join(resolve(filepath.Dir(path)), ".spade-"+rand.Text())
	defer os.Remove(temporary)
	if err := create(temporary); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}

// withoutPath drops the name of a temporary file from an error.
func withoutPath(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}
