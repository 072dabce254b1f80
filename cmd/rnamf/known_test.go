package main

import (
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// eightTips has a family whose true tree is clear, and a constraint that parts a from its sister.
func eightTips(t *testing.T) {
	const truth = "(((a:.1,b:.1):.2,(c:.1,d:.1):.2):.1,(e:.1,f:.1):.2,(g:.1,h:.1):.2);"
	workIn(t, map[string]string{"t.nwk": truth, "s.dbn": strings.Repeat(hairpinGene, 5), "false.nwk": "((a,e),b,c,d,f,g,h);"})
	succeed(t, "simulate -t t.nwk -s s.dbn -o family")
}

const eightInputs = " -a family/alignment.fasta -s s.dbn --force "

func TestAForcedCladeIsMarkedWhereverTheTreeGoes(t *testing.T) {
	eightTips(t)
	o := succeed(t, "tree --constraint false.nwk --replicates 16 --outgroup a -o built"+eightInputs)
	succeed(t, "fit --constraint false.nwk --model yu-thorne --outgroup h -o out"+eightInputs)
	succeed(t, "infer -t out/tree.nwk -o again"+eightInputs)
	for _, path := range []string{"built/tree.nwk", "built/tree.nexus", "built/likeliest.nwk", "out/tree.nexus", "again/tree.nwk"} {
		nodes := fixture.Read(t, path, tree.Read)[0].Nodes
		if forced := slices.DeleteFunc(nodes, func(n tree.Node) bool { return !n.IsForced() }); len(forced) != 1 || forced[0].HasShare {
			t.Errorf("%s has the forced nodes %+v", path, forced)
		}
	}
	if !strings.Contains(o.stderr, "1 forced by the constraint") || !strings.Contains(o.stderr, "The constraint costs") {
		t.Errorf("tree says %s", o.stderr)
	}
	if text := succeed(t, "ancestor again --of a,e").stderr; !strings.Contains(text, "forced by a constraint") {
		t.Errorf("ancestor says %s", text)
	}
	succeed(t, "tree --constraint false.nwk --replicates 16 -o out"+eightInputs)
	if labels := openPage(t).texts("#tree text"); !slices.Contains(labels, "forced") {
		t.Errorf("the page has the labels %q", labels)
	}
}

func TestCompareTestsAConstraint(t *testing.T) {
	eightTips(t)
	write(t, "true.nwk", "((a,b),c,e);")
	for file, verdict := range map[string]string{"false.nwk": "rejects the constraint", "true.nwk": "does not reject"} {
		if o := succeed(t, "tree --compare -o out --constraint "+file+eightInputs); !strings.Contains(o.stderr, verdict) {
			t.Errorf("%s gets %s", file, o.stderr)
		}
		succeed(t, "tree --compare -o again -t out/rivals.nwk"+eightInputs)
		if read(t, "out/trees.tsv") != read(t, "again/trees.tsv") {
			t.Errorf("the rivals of %s are tested otherwise as files", file)
		}
	}
}

func TestNewRowsAreAddedAndPlaced(t *testing.T) {
	eightTips(t)
	old, added, _ := strings.Cut(read(t, "family/alignment.fasta"), ">h")
	write(t, "old.fasta", old)
	write(t, "new.fasta", ">=h"+added)
	succeed(t, "tree -a old.fasta -s s.dbn --replicates 16 -o old")
	succeed(t, "align -a old.fasta -s s.dbn --add new.fasta -o grown")
	o := succeed(t, "tree -a grown/alignment.sto --constraint old/tree.nwk --replicates 16 --guard-names -o out")
	best := rows(t, "out/placements.tsv")[0]
	if best["sequence"] != "'=h" || best["branch"] != "g" || best.number(t, "weight") < 0.95 || !strings.Contains(o.stderr, "beside g") {
		t.Errorf("the best place is %v, with %s", best, o.stderr)
	}
}

func TestBadConstraintsAreRefused(t *testing.T) {
	eightTips(t)
	write(t, "typo.nwk", "((a,b),c,d,ee);")
	write(t, "two.nwk", "((a,b),c,d);((a,c),b,d);")
	write(t, "clade.nwk", "(a,b,c);")
	for flags, want := range map[string]string{
		"tree --constraint typo.nwk":                     `typo.nwk: tips have no sequence:` + "\n" + `    "ee" (nearest: "e")`,
		"tree --constraint two.nwk":                      "holds 2 trees",
		"fit --constraint false.nwk -t t.nwk":            "the ancestor of a and e",
		"tree --constraint false.nwk -t t.nwk --compare": "give one",
	} {
		refused(t, flags+eightInputs, want)
	}
	for flags, want := range map[string]string{
		"typo.nwk --prune": "taken without its tips", "clade.nwk": "forces nothing", "false.nwk -t t.nwk": "breaks the constraint",
	} {
		if o := succeed(t, "tree --replicates 4 --constraint "+flags+eightInputs); !strings.Contains(o.stderr, want) {
			t.Errorf("%s gets %s", flags, o.stderr)
		}
	}
}

func TestFoldFitAndAlignKeepWhatIsKnown(t *testing.T) {
	eightTips(t)
	keep := "(.xx" + strings.Repeat(".", 5*len(hairpinGene)-5) + ")"
	write(t, "keep.txt", keep)
	for _, command := range []string{"fold", "fit --model yu-thorne -t t.nwk"} {
		succeed(t, command+" -a family/alignment.fasta --keep keep.txt --force -o out")
		s := fixture.Read(t, "out/structure.dbn", rnamodel.ReadStructure)
		if s[0] != len(s)-1 || s[2] >= 0 || s[3] >= 0 || rows(t, "out/fold.tsv")[0]["probability"] != "1" || len(s.Pairs()) < 10 {
			t.Errorf("%s gives %s", command, s.WUSS())
		}
	}
	refused(t, "fit --keep keep.txt"+eightInputs, "leave out one of them")
	refused(t, "fold --example vault --keep keep.txt", "keep.txt: it has 175 symbols")

	bare := simulated.Bare(simulated.Gappy(t, 6, 0.1, 1))
	write(t, "bare.fasta", fastaOf(bare))
	write(t, "keep.txt", "(...xxx"+strings.Repeat(".", len(bare[2].Bases)-8)+")")
	refused(t, "align -a bare.fasta --keep keep.txt", "name it with --reference")
	succeed(t, "align -a bare.fasta --keep keep.txt --reference t3 --force -o out")
	row := strings.Fields(read(t, "out/alignment.fasta"))[5]
	own := fixture.Read(t, "out/structure.dbn", rnamodel.ReadStructure).OfRow([]byte(row))
	if own[0] != len(own)-1 || slices.Max(own[4:7]) >= 0 {
		t.Errorf("the reference has the structure %s", own.WUSS())
	}
}
