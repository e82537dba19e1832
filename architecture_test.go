package spade_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/spade/spade"

// productImports returns the packages of the module that each package imports, by their folders.
func productImports(t *testing.T) map[string][]string {
	t.Helper()
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	imports := make(map[string][]string)
	for line := range strings.Lines(string(listing)) {
		var folders []string
		for name := range strings.FieldsSeq(line) {
			if rest, ours := strings.CutPrefix(name, module); ours {
				folders = append(folders, path.Clean("."+rest))
			}
		}
		if !strings.HasPrefix(folders[0], "internal/testbed") {
			imports[folders[0]] = folders[1:]
		}
	}
	return imports
}

func TestArchitectureMatchesTheTree(t *testing.T) {
	page, err := os.ReadFile("docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	var listed []string
	for _, row := range regexp.MustCompile(`(?m)^\| \[.+?\]\(\.\.(.*?)\) \|`).FindAllStringSubmatch(string(page), -1) {
		listed = append(listed, path.Clean("."+row[1]))
	}
	row := func(folder string) int { // a package's row covers those below its folder
		return slices.IndexFunc(listed, func(name string) bool { return strings.HasPrefix(folder+"/", name+"/") })
	}
	imports := productImports(t)
	for _, folder := range listed {
		if _, ok := imports[folder]; !ok {
			t.Errorf("the table lists %s, which is no package", folder)
		}
	}
	for folder, imported := range imports {
		if row(folder) < 0 {
			t.Errorf("the table lacks %s", folder)
		}
		for _, other := range imported {
			if row(other) < row(folder) {
				t.Errorf("%s imports %s, which is not below it in the table", folder, other)
			}
		}
	}
}

func TestNoPublicSignatureShowsAnInternalType(t *testing.T) {
	for folder := range productImports(t) {
		if strings.HasPrefix(folder, "internal/") || strings.HasPrefix(folder, "cmd/") {
			continue
		}
		names, _ := filepath.Glob(filepath.Join(folder, "*.go"))
		for _, name := range slices.DeleteFunc(names, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
			file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			for _, shown := range internalTypesShown(file) {
				t.Errorf("%s shows %s", name, shown)
			}
		}
	}
}

func internalTypesShown(file *ast.File) (shown []string) {
	internal := make(map[string]bool)
	for _, spec := range file.Imports {
		internal[path.Base(strings.Trim(spec.Path.Value, `"`))] = strings.Contains(spec.Path.Value, "/internal/")
	}
	ast.FileExports(file)
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			n.Body = nil
			return n.Recv == nil || hasExportedName(n.Recv.List[0].Type)
		case *ast.ValueSpec:
			n.Values = nil
		case *ast.SelectorExpr:
			if pkg, ok := n.X.(*ast.Ident); ok && internal[pkg.Name] {
				shown = append(shown, pkg.Name+"."+n.Sel.Name)
			}
		}
		return true
	})
	return shown
}

func hasExportedName(receiver ast.Expr) bool {
	for n := range ast.Preorder(receiver) {
		if name, ok := n.(*ast.Ident); ok {
			return name.IsExported()
		}
	}
	return false
}
