package files_test

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/spade/spade/internal/files"
)

func TestChecks(t *testing.T) {
	t.Chdir(t.TempDir())
	err := errors.Join(
		os.Mkdir("data", 0o777), os.Symlink("data", "link"),
		os.WriteFile("old.html", nil, 0o666), os.WriteFile("other.db", []byte("SQLite format 3\x00..."), 0o666),
	)
	if err != nil {
		t.Fatal(err)
	}
	const cache = "data/cache.db" // which does not exist yet
	for _, tt := range []struct{ path, asFile, asFolder string }{
		{"new.html", "", ""},
		{"data/cache.db.html", "", ""},
		{"old.html", "", "is a file"},
		{os.DevNull, "", "is a file"},
		{"data", "is a folder", ""},
		{"none/deep/new", "no such folder", ""},
		{"none/", "no such folder", ""},
		{"old.html/new", "no such folder", "old.html is a file"},
		{"other.db", "a database", "is a file"},
		{"link/cache.db", "the cache", "the cache"},
		{"./data/../data/cache.db-wal", "the cache", "the cache"},
	} {
		if err := files.CheckFile(tt.path, cache); !says(err, tt.asFile) {
			t.Errorf("%s as a file: got %v, want %q", tt.path, err, tt.asFile)
		}
		if err := files.CheckFolder(tt.path, cache); !says(err, tt.asFolder) {
			t.Errorf("%s as a folder: got %v, want %q", tt.path, err, tt.asFolder)
		}
	}
	if entries, _ := os.ReadDir("."); len(entries) != 4 {
		t.Errorf("the checks left files behind: %v", entries)
	}
}

// says reports whether err holds want, or is nil where want is empty.
func says(err error, want string) bool {
	return err == nil && want == "" || err != nil && want != "" && strings.Contains(err.Error(), want)
}
