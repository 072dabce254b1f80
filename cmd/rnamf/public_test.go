package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"rnamf/internal/fixture"
)

func TestPublicFilesReadAsListed(t *testing.T) {
	for _, want := range rows(t, fixture.DataPath(t, "formats", "expected.tsv")) {
		kind, _, _ := strings.Cut(want["file"], "/")
		line, count := "-a", "sequences"
		switch {
		case kind == "structure":
			line, count = "-s", ""
		case kind == "newick" || want["kind"] == "nexus-tree":
			line, count = "-t", "tips"
		case kind == "stockholm":
			line = "--family 1 -a"
		}
		var got struct {
			Tips, Sequences, Columns, Pairs float64
			TotalLength                     float64 `json:"total_length"`
		}
		if err := json.Unmarshal([]byte(succeed(t, "check --json "+line, fixture.DataPath(t, "formats", want["file"])).stdout), &got); err != nil {
			t.Fatal(err)
		}
		if count == "" {
			want["tips_or_sequences"] = ""
		}
		for column, value := range map[string]float64{"tips_or_sequences": got.Tips + got.Sequences, "columns": got.Columns, "total_branch_length": got.TotalLength, "base_pairs": got.Pairs} {
			if want[column] != "" && math.Abs(value-want.number(t, column)) > 1e-7*value {
				t.Errorf("%s: %s is %v, want %s", want["file"], column, value, want[column])
			}
		}
	}
}

func TestPublicFamiliesRunUntouched(t *testing.T) {
	families := fixture.Must(filepath.Glob(fixture.DataPath(t, "families", "*.sto")))(t)
	if len(families) == 0 {
		t.Fatal("the folder has no families")
	}
	out := t.TempDir()
	for _, family := range families {
		args := []string{"-o", out, "-a", family}
		if strings.HasPrefix(filepath.Base(family), "RF") {
			args = append(args, "-t", strings.TrimSuffix(family, ".sto")+".seed_tree")
		}
		if o := succeed(t, "infer --force", args...); !summaryOf(t, out).Converged || strings.Contains(o.stderr, "neighbour-joining") {
			t.Errorf("%s: %s", family, o.stderr)
		}
		for _, r := range rows(t, filepath.Join(out, "ancestors.tsv")) {
			if bases := r.number(t, "bases"); strings.Contains(family, "5S_rRNA") && (bases < 95 || bases > 130) {
				t.Errorf("the 5S rRNA of %s has %g bases", r["node"], bases)
			}
		}
	}
}

func BenchmarkInferWithAllFiles(b *testing.B) {
	base, out := fixture.DataPath(b, "bench", "ssu93"), b.TempDir()
	b.ReportAllocs()
	for b.Loop() {
		if o := call(b.Context(), "", "infer", "--force", "-t", base+".nwk", "-a", base+".fasta", "-s", base+".dbn", "--params", fixture.DataPath(b, "bench", "params.json"), "-o", out); o.status != 0 {
			b.Fatal(o.stderr)
		}
	}
}
