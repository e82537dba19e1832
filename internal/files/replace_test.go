package files

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestReplace(t *testing.T) {
	folder := t.TempDir()
	file, link := filepath.Join(folder, "file"), filepath.Join(folder, "link")
	if err := errors.Join(os.WriteFile(file, []byte("old"), 0o600), os.Symlink(file, link)); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		failure error
		want    string
	}{{io.ErrShortWrite, "old"}, {nil, "new"}} {
		err := Replace(link, func(w io.Writer) error {
			_, _ = io.WriteString(w, "new")
			return c.failure
		})
		content, _ := os.ReadFile(file)
		if !errors.Is(err, c.failure) || string(content) != c.want {
			t.Errorf("got %q, %v; want %q, %v", content, err, c.want, c.failure)
		}
	}
	info, _ := os.Stat(file)
	if entries, _ := os.ReadDir(folder); len(entries) != 2 || info.Mode().Perm() != 0o600 {
		t.Errorf("left %v, with mode %v", entries, info.Mode())
	}
}
