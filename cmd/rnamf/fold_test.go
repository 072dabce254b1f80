package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/msa"
	"rnamf/rnamodel"
)

const twoHairpins = "..((((((((....))))))))....(((((((.....)))))))......"

// alone returns a simulated alignment, and beside it the true tree and structure.
func alone(t *testing.T, tips int) map[string]string {
	params := fixture.RichParams()
	params.Stem.PairCost.Mismatch, params.Stem.Alpha = 2, nil
	data := simulated.Family(t, params, twoHairpins, tips, 0.2, 4)
	var fasta strings.Builder
	for _, tip := range data.Tree.Tips() {
		fmt.Fprintf(&fasta, ">%s\n%s\n", data.Tree.Nodes[tip].Name, data.Rows[tip])
	}
	return map[string]string{"a.fasta": fasta.String(), "t.nwk": data.Tree.Newick(), "s.dbn": twoHairpins}
}

func TestFoldWritesOneStructureInEveryForm(t *testing.T) {
	workIn(t, alone(t, 24))
	succeed(t, "fold -a a.fasta -t t.nwk -o out")
	structure := fixture.Read(t, "out/structure.dbn", rnamodel.ReadStructure)
	listed := 0
	for _, r := range rows(t, "out/fold.tsv") {
		isPair := structure[int(r.number(t, "site5"))-1] == int(r.number(t, "site3"))-1
		if p := r.number(t, "probability"); isPair != (r["in_structure"] == "true") || p < 0.05 || p > 1 {
			t.Errorf("the table has %v", r)
		} else if isPair {
			listed++
		}
	}
	if got := fixture.Read(t, "out/structure.sto", rnamodel.ReadStructure); got.WUSS() != structure.WUSS() || listed != len(structure.Pairs()) || listed < 15 {
		t.Errorf("the table has %d pairs, and the two files %s and %s", listed, structure.WUSS(), got.WUSS())
	}
	succeed(t, "infer -a out/structure.sto -t t.nwk -o inferred")
	if o := succeed(t, "report out"); !strings.Contains(o.stdout, structure.WUSS()) {
		t.Errorf("the report is %q", o.stdout)
	}
}

func TestFoldComparesAndGivesOneSequencesStructure(t *testing.T) {
	workIn(t, map[string]string{
		"a.fasta": ">a\nAAGGCGCAG-AAACUGCGCCAA\n>b\nAAGACGCAGGAAACUGCGUCAA\n>c\nAAGGUGCUGGAGACAGCACCAA\n>d\nAACGCACAGGCAACUGUGCGAA\n" +
			">my/1\nA-GGCACAGG-AACUGCGCCA-\n",
		"s.dbn": "(..((((((....)))))).).",
	})
	o := succeed(t, "fold -a a.fasta -s s.dbn --number-by my/1 -o out")
	if got := read(t, "out/structure.dbn") + read(t, "out/sequence.dbn"); got != "..(((((((....)))))))..\n>my/1\nAGGCACAGGAACUGCGCCA\n.(((.(((...))).))).\n" {
		t.Errorf("the structures are\n%s", got)
	}
	var fates string
	for _, r := range rows(t, "out/fold_comparison.tsv") {
		fates += r["fate"][:1]
	}
	if fates != "dakkkkkk" || !strings.Contains(o.stderr, "keeps 6 and drops 1 (1–21 [1–19]). It adds 1 (3–20 [2–18]).") {
		t.Errorf("the fates are %s, and the terminal says %s", fates, o.stderr)
	}
}

func TestFoldSaysWhatItCannotTell(t *testing.T) {
	for fasta, want := range map[string]string{
		">a\nAAACAAACAAACAA\n>b\nAACCAAACAAAAAA\n":                 "No structure is likely",
		">a\nAAGGCGCAGGAAACUGCGCCAA\n>b\nCAGGCGCAGGAAACUGCGCCAA\n": "rests on energy alone",
		">a\nAAGGCGCAGGAAACUGCGCCAA\n":                             "rests on energy alone",
	} {
		workIn(t, map[string]string{"a.fasta": fasta})
		if o := succeed(t, "fold -q -a a.fasta -o out"); !strings.Contains(o.stderr, want) || !strings.Contains(read(t, "out/report.html"), want) {
			t.Errorf("%q gives %q", fasta, o.stderr)
		}
	}
}

func TestRefusalsPointTheWay(t *testing.T) {
	workIn(t, map[string]string{
		"a.fasta": smallFasta, "t.nwk": smallTree, "raw.fasta": ">a\nGGCAAAGCC\n>b\nGACAAGUC\n>c\nGGCAGUC\n", "one.fasta": ">a\nGGCAAAGCC\n",
		"long.fasta": ">a\n" + strings.Repeat("ACGU", 2000) + "\n>b\n" + strings.Repeat("ACGA", 2000) + "\n",
		"rivals.nwk": smallTree + "(a,b,c);",
	})
	for line, want := range map[string]string{
		"infer -a a.fasta": "rnamf fold", "compare -a a.fasta": "rnamf fold", "infer -a raw.fasta": "rnamf align",
		"fold -a long.fasta": "--max-span", "fit -a long.fasta": "rnamf fold", "fold -a a.fasta --number-by z": "--number-by",
		"tree -a one.fasta": "two sequences", "fit -a one.fasta": "two sequences", "tree -a a.fasta --outgroup z": "no such tip",
		"tree -a a.fasta --outgroup a,b,c,d": "not all", "fit -a a.fasta --outgroup a --midpoint": "contradict",
		"tree -a a.fasta -t t.nwk --compare": "two trees or more", "tree -a a.fasta --compare": "two trees or more",
		"tree -a a.fasta -t rivals.nwk --compare": "tree 2", "tree -a a.fasta -t rivals.nwk --compare --prune": "lacks tips",
		"tree -a a.fasta -t rivals.nwk --compare --midpoint": "does not apply",
	} {
		if o := call(t.Context(), "", strings.Fields(line+" -o out")...); o.status != 2 || !strings.Contains(o.stderr, want) || len(folder(t, ".")) != 6 {
			t.Errorf("%s: status %d and %q, want %q", line, o.status, o.stderr, want)
		}
	}
}

func TestFitPredictsAMissingStructureAndCallsItsVerdictCircular(t *testing.T) {
	workIn(t, alone(t, 12))
	predicted := succeed(t, "fit -a a.fasta -t t.nwk -o predicted --verbose")
	given := succeed(t, "fit -a a.fasta -t t.nwk -s predicted/structure.dbn -o given --verbose")
	if read(t, "predicted/ancestral.state") != read(t, "given/ancestral.state") {
		t.Error("the saved structure is not the one that was used")
	}
	for name, o := range map[string]outcome{"predicted": predicted, "given": given} {
		var s struct {
			Circular bool `json:"stacking_circular"`
		}
		err := json.Unmarshal([]byte(read(t, name+"/summary.json")), &s)
		if want := name == "predicted"; err != nil || s.Circular != want || strings.Contains(o.stderr, "is circular") != want {
			t.Errorf("with a %s structure, the terminal says %s", name, o.stderr)
		}
	}
}

func TestInfernalBuildsAModelFromTheFold(t *testing.T) {
	cmbuild := need(t, "Infernal", []string{"cmbuild"}, "-h")
	files := alone(t, 12)
	files["a.fasta"] = swap(files["a.fasta"], ">t1\n", ">#=GC\n", ">t2\n", ">//\n")
	workIn(t, files)
	succeed(t, "fold -a a.fasta -o out")
	output(t, cmbuild, "out.cm", "out/structure.sto")
	if pairs := strings.Count(read(t, "out.cm"), "[ MATP"); pairs != strings.Count(read(t, "out/structure.dbn"), "(") || pairs == 0 {
		t.Errorf("the model has %d pairs", pairs)
	}
}

func TestTheStockholmFileHasTheAlignmentsOwnNamesAndOrder(t *testing.T) {
	workIn(t, map[string]string{
		"a.fasta": ">z|1 last of all\nGGCAAAGCC\n>spare\nGGCAAAGCC\n>b\nGACAAAGUC\n>a\nGGCAGAGCC\n", "t.nwk": "(a,b,z_1,other);",
	})
	succeed(t, "fold -a a.fasta -t t.nwk --prune -o out")
	var got []string
	for _, s := range fixture.Read(t, "out/structure.sto", msa.Read)[0].Sequences {
		got = append(got, s.Name)
	}
	if strings.Join(got, " ") != "z|1 b a" || !strings.Contains(read(t, "out/structure.sto"), "#=GS z|1 DE last of all") {
		t.Errorf("the file has %q", got)
	}
}
