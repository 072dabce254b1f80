package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestTheArchivesReadmeNeedsNoGo(t *testing.T) {
	text := output(t, need(t, "bash", []string{"bash"}, "--version"), filepath.Join("..", "..", "scripts", "archive-readme.sh"), `.\rnamf.exe`)
	if left := regexp.MustCompile(`go (run|test|install)|With Go`).FindString(text); left != "" {
		t.Errorf("it still says %q", left)
	}
	if !strings.Contains(text, "```sh\n.\\rnamf.exe fit -a ") || strings.Count(text, "```")%2 != 0 {
		t.Errorf("its first command is lost:\n%s", text)
	}
}

// Only the profile for Snakemake 7 is run, so the other must say the same in the plugin's words.
func TestBothSlurmProfilesAgree(t *testing.T) {
	settings := func(name string) string {
		return regexp.MustCompile(`(?m)^#.*\n`).ReplaceAllString(read(t, filepath.Join("..", "..", "workflow", "slurm", name)), "")
	}
	want := swap(settings("config.yaml"), "cluster:", "executor: cluster-generic\ncluster-generic-submit-cmd:",
		"cluster-status:", "cluster-generic-status-cmd:", "cluster-cancel:", "cluster-generic-cancel-cmd:")
	if got := settings("config.v8+.yaml"); got != want {
		t.Errorf("the later profile is\n%s\nand not\n%s", got, want)
	}
}
