package rnamf_test

import (
	"go/build"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

type layer struct {
	folders []string
	apart   bool // its packages do not import each other
}

// layers lists the folders from the bottom up, as docs/development.md shows them.
var layers = []layer{
	{folders: []string{"internal/numeric"}},
	{folders: []string{"internal/format", "tree", "msa", "alignments", "trees"}},
	{folders: []string{"branching", "rnamodel", "internal/model"}},
	{folders: []string{"internal/solver", "meanfield", "gibbs", "exact"}},
	{folders: []string{"internal/engine", "indel", "internal/folding", "internal/unrooted", "internal/screen"}, apart: true},
	{folders: []string{"internal/optim", "internal/load", "internal/aligning"}, apart: true},
	{folders: []string{"internal/rfam"}},
	{folders: []string{"rna", "fit", "align", "fold", "treesearch", "internal/learning", "internal/preset"}, apart: true},
	{folders: []string{"support", "decay", "internal/ancestor"}, apart: true},
	{folders: []string{"internal/findings"}},
	{folders: []string{"internal/prose"}},
	{folders: []string{"pipeline"}},
	{folders: []string{"internal/app", "internal/fixture", "cmd"}},
}

func layerOf(folder string) int {
	return slices.IndexFunc(layers, func(l layer) bool {
		return slices.ContainsFunc(l.folders, func(f string) bool { return strings.HasPrefix(folder+"/", f+"/") })
	})
}

// imports returns what each package imports from this module, tests aside.
func imports(t *testing.T) map[string][]string {
	all := map[string][]string{}
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		if path != "." && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		if p, err := build.ImportDir(path, 0); err == nil {
			for _, imported := range p.Imports {
				if folder, ours := strings.CutPrefix(imported, "rnamf/"); ours {
					all[filepath.ToSlash(path)] = append(all[filepath.ToSlash(path)], folder)
				}
			}
		}
		return nil
	})
	if err != nil || len(all) == 0 {
		t.Fatal("no packages were found:", err)
	}
	return all
}

func TestPackagesImportOnlyWhatTheirLayerMay(t *testing.T) {
	for folder, imported := range imports(t) {
		for _, other := range imported {
			own, used := layerOf(folder), layerOf(other)
			if used < 0 || used > own || used == own && layers[own].apart {
				t.Errorf("%s, in layer %d, imports %s, in layer %d", folder, own, other, used)
			}
		}
	}
}

func TestSolversThatCheckEachOtherStayApart(t *testing.T) {
	all := imports(t)
	for folder, forbidden := range map[string][]string{
		"gibbs":     {"meanfield", "internal/solver/helix", "internal/solver/pruning", "internal/numeric/ode"},
		"meanfield": {"gibbs", "internal/solver/helix", "internal/solver/pruning"},
	} {
		for _, other := range all[folder] {
			if slices.Contains(forbidden, other) {
				t.Errorf("%s imports %s", folder, other)
			}
		}
	}
}

// kernelsUsed returns the names that a package takes from package kernel.
func kernelsUsed(t *testing.T, folder string) (names []string) {
	files, err := filepath.Glob(filepath.Join(folder, "*.go"))
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, use := range regexp.MustCompile(`\bkernel\.([A-Z]\w*)`).FindAllSubmatch(text, -1) {
			names = append(names, string(use[1]))
		}
	}
	return names
}

func TestTheSamplerSharesNoKernel(t *testing.T) {
	own, err := os.ReadFile("internal/numeric/kernel/sampler.go")
	if err != nil || len(kernelsUsed(t, "gibbs")) == 0 {
		t.Fatal("the sampler's kernels were not found:", err)
	}
	for folder := range imports(t) {
		for _, name := range kernelsUsed(t, folder) {
			if regexp.MustCompile(`\n(func|type) `+name+`\b`).Match(own) != (folder == "gibbs") {
				t.Errorf("%s uses kernel.%s", folder, name)
			}
		}
	}
}
