package main

import (
	"bytes"
	"compress/gzip"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/rnamodel"
)

// The family that every odd file below spells in its own way.
const (
	plainTree  = "((a:0.1,b:0.2):0.1,(c:0.3,d:0.2):0.1);"
	plainFasta = ">a\nGGCAAAGCC\n>b\nGACAA-GUC\n>c\nGGCARAGUC\n>d\nGGCNAAGCC\n"
	plainRows  = "a GGCAAAGCC\nb GACAA-GUC\nc GGCARAGUC\nd GGCNAAGCC\n"
	stockholm  = "# STOCKHOLM 1.0\n"
	nexusHead  = "#NEXUS\nbegin data; dimensions ntax=4 nchar=9; "
	nexusData  = nexusHead + "format datatype=rna gap=-; matrix\n" + plainRows + ";end;\n"

	asAlignment    = "-t t.nwk -s s.dbn -a odd"
	withStructure  = "-t t.nwk -a odd"
	asTree         = "-a a.fasta -s s.dbn -t odd"
	asStructure    = "-a a.fasta -t t.nwk -s odd"
	plainArguments = "-a a.fasta -t t.nwk -s s.dbn"
)

func plain() map[string]string {
	return map[string]string{"t.nwk": plainTree, "a.fasta": plainFasta, "s.dbn": "(((...)))\n"}
}

func swap(text string, oldAndNew ...string) string {
	return strings.NewReplacer(oldAndNew...).Replace(text)
}

func TestOddFilesGiveThePlainResult(t *testing.T) {
	workIn(t, plain())
	succeed(t, "infer -o plain "+plainArguments)
	for kind, c := range map[string]struct{ flags, text string }{
		"? is unknown":      {asAlignment, swap(plainFasta, "N", "?")},
		"~ is unknown":      {asAlignment, stockholm + swap(plainRows, "N", "~") + "//"},
		"MAFFT's _R_":       {asAlignment, swap(plainFasta, ">b", ">_R_b")},
		"dots from PAML":    {asAlignment, "4 9\na  GGCAAAGCC\nb  .A...-.U.\nc  ....R..U.\nd  ...N.....\n"},
		"MEGA":              {asAlignment, "#MEGA\n!Title x;\n!Format identical=. indel=-;\n#a GGCAAAGCC\n#b .A...-.U.\n#c ....R..U.\n#d ...N.....\n"},
		"Kalign":            {asAlignment, "Kalign (3.3) multiple sequence alignment\n\n" + plainRows},
		"PHASE":             {withStructure, "# note\n4 9 STRUCT\n(((...)))\n\n" + plainRows},
		"LocARNA":           {withStructure, "CLUSTAL W --- LocARNA\n\n" + plainRows + "#A1 ..AA.....\nalifold (((...)))\n"},
		"joined by cat":     {asAlignment + " --family 2", stockholm + "x AC\ny AC\n//" + stockholm + plainRows + "//"},
		"SS_cons_1":         {withStructure, stockholm + plainRows + "#=GC SS_cons <<.....>>\n#=GC SS_cons_1 ..<...>..\n//"},
		"#=GR SS":           {withStructure, stockholm + plainRows + "#=GR a SS (((...)))\n#=GR b SS (((...)))\n#=GR c SS ((.....))\n//"},
		"xfasta":            {withStructure, swap(plainFasta, "CC\n", "CC\n(((...)))\n", "A-GUC\n", "A-GUC\n(((..-)))\n", "AGUC\n", "AGUC\n(((...)))\n")},
		"state sets":        {asAlignment, swap(nexusData, "CARA", "CA{A G}A", "GGCN", "GGC(ACGU)")},
		"equate, missing":   {asAlignment, swap(nexusData, "gap=-", `gap=- missing=* equate="Z={AG}"`, "CARA", "CAZA", "GGCN", "GGC*")},
		"NEXUS on one line": {asAlignment, swap(nexusData, "\n", " ")},
		"a block before":    {asAlignment, swap(nexusData, "begin data", "begin distances; matrix a 0 b 1 0; end; begin data")},
		"MrBayes's pairs":   {withStructure, nexusData + "begin mrbayes; pairs 1:9, 2:8, 3:7; end;"},
		"its own TREES":     {"-s s.dbn -a odd", nexusData + "begin trees; tree t = " + swap(plainTree, "a", "A", "b", "2") + " end;"},
		"name with support": {asTree, swap(plainTree, "0.2):0.1,", "0.2)Node2/95/100:0.1,")},
		"PAML's count line": {asTree, " 4 1\n" + plainTree},
		"PAML's numbers":    {asTree, " 4 1\n" + swap(plainTree, "a", "1", "b", "2", "c", "3", "d", "4") + "\n// notes"},
		"outer brackets":    {asTree, "(" + swap(plainTree, ";", ");")},
		"quadruplex":        {asStructure, "(((+++)))"},
		"tRNAscan-SE":       {asStructure, ">>>...<<<"},
		"two structures":    {asStructure, ">x\nGGCAAAGCC\n(((...)))\n>y\nGGCAAAGCC\n((.....))\n"},
		"the named one":     {asStructure + " --reference a", ">c\nGGCARAGUC\n((.....))\n>a\nGGCAAAGCC\n(((...)))\n"},
		"a wide CT": {asStructure, "9 x\n1 G 0 2 9 1 0 0\n2 G 1 3 8 2 0 0\n3 C 2 4 7 3 0 0\n4 A 3 5 0 4 0 0\n5 A 4 6 0 5 0 0\n" +
			"6 A 5 7 0 6 0 0\n7 G 6 8 3 7 0 0\n8 C 7 9 2 8 0 0\n9 C 8 0 1 9 0 0\n"},
	} {
		write(t, "odd", c.text)
		o := call(t.Context(), "", strings.Fields("infer --force -o out "+c.flags)...)
		if o.status != 0 {
			t.Errorf("%s: %s", kind, o.stderr)
		} else if got, want := *summaryOf(t, "out").LogLikelihood, *summaryOf(t, "plain").LogLikelihood; got != want {
			t.Errorf("%s: the bound is %v, want %v", kind, got, want)
		} else if got, want := strings.Count(read(t, "out/tips.fasta"), "-"), 1; got != want {
			t.Errorf("%s: %d gaps, want %d", kind, got, want)
		}
	}
}

func TestNamesThatIQTreeChangedStillMatch(t *testing.T) {
	workIn(t, plain())
	succeed(t, "infer -o plain "+plainArguments)
	write(t, "a.fasta", swap(plainFasta, ">a", ">gi|1|a(x)", ">b", ">b strain 2"))
	write(t, "t.nwk", swap(plainTree, "a", "gi_1_a_x_"))
	o := succeed(t, "infer -o out "+plainArguments)
	if *summaryOf(t, "out").LogLikelihood != *summaryOf(t, "plain").LogLikelihood || !strings.Contains(o.stderr, "gi_1_a_x_") {
		t.Errorf("the result differs, or the match is not told: %s", o.stderr)
	}
}

func TestEmptyColumnsChangeNoResult(t *testing.T) {
	workIn(t, plain())
	succeed(t, "infer -o plain "+plainArguments)
	write(t, "a.fasta", swap(plainFasta, "\nG", "\nG-"))
	write(t, "s.dbn", "(.((...)))")
	succeed(t, "infer -o out "+plainArguments)
	if *summaryOf(t, "out").LogLikelihood != *summaryOf(t, "plain").LogLikelihood || read(t, "out/tree.nwk") != read(t, "plain/tree.nwk") {
		t.Error("an empty column in a helix changes the bound")
	}
}

func TestAmbiguousFilesAreRefusedWithTheCause(t *testing.T) {
	for _, c := range []struct{ flags, text, want string }{
		{asTree, swap(plainTree, ".", ","), "decimal comma"},
		{asTree, swap(plainTree, "):0.1,", "):0.1:95,"), "two colons"},
		{plainArguments + " -s 0.3", "", "--stacking"},
		{plainArguments + " --outgroup a,x", "", `"x"`},
		{plainArguments + " --outgroup a,c", "", "--outgroup"},
		{plainArguments + " --skip tables", "", "marginals.tsv"},
	} {
		workIn(t, plain())
		write(t, "odd", c.text)
		if o := call(t.Context(), "", strings.Fields("infer "+c.flags)...); o.status != 2 || !strings.Contains(o.stderr, c.want) {
			t.Errorf("got %+v, want %q", o, c.want)
		}
	}
}

func TestRooting(t *testing.T) {
	workIn(t, plain())
	write(t, "t.nwk", "((a:0.1,b:0.2):0.2,c:0.9,d:0.2);")
	if o := succeed(t, "infer -o unrooted "+plainArguments); !strings.Contains(o.stderr, "root is arbitrary") {
		t.Errorf("no warning in %q", o.stderr)
	}
	for flag, want := range map[string]string{"--outgroup d": "d 0.1", "--midpoint": "c 0.65"} {
		o := succeed(t, "infer --force -o out "+plainArguments+" "+flag)
		atRoot := func(r row) bool { return r["parent"] == "root" && r["branch"]+" "+r["length"] == want }
		if !slices.ContainsFunc(rows(t, "out/branches.tsv"), atRoot) || strings.Contains(o.stderr, "arbitrary") {
			t.Errorf("%s gives %s%s", flag, read(t, "out/tree.nwk"), o.stderr)
		}
		// The model is reversible, so the root cannot change the likelihood.
		if moved := *summaryOf(t, "out").LogLikelihood - *summaryOf(t, "unrooted").LogLikelihood; moved*moved > 1e-4 {
			t.Errorf("%s moves the bound by %g", flag, moved)
		}
	}
}

func TestFormulaNamesWarnOrAreGuarded(t *testing.T) {
	workIn(t, plain())
	write(t, "a.fasta", swap(plainFasta, ">a", ">=1+1"))
	write(t, "t.nwk", swap(plainTree, "a", "'=1+1'"))
	for flag, want := range map[string]string{"": "=1+1", "--guard-names": "'=1+1"} {
		o := succeed(t, "infer --force -o out "+plainArguments+" "+flag)
		if got := rows(t, "out/branches.tsv")[1]["branch"]; got != want || strings.Contains(o.stderr, "spreadsheet") != (flag == "") {
			t.Errorf("with %q the name is %q, and the messages are %q", flag, got, o.stderr)
		}
		succeed(t, "report out --branch =1+1")
	}
}

func TestFilesCanBeChosenAndCompressed(t *testing.T) {
	workIn(t, plain())
	succeed(t, "infer -o all "+plainArguments)
	succeed(t, "infer -o some --gzip --only marginals.tsv,tree.nwk,tips.fasta --skip tips.fasta "+plainArguments)
	some := folder(t, "some")
	unpacker := fixture.Must(gzip.NewReader(bytes.NewReader([]byte(some["marginals.tsv.gz"]))))(t)
	if len(some) != 3 || string(fixture.Must(io.ReadAll(unpacker))(t)) != read(t, "all/marginals.tsv") {
		t.Errorf("there are %d files, or the packed table differs", len(some))
	}
}

func TestFitKeepsOneFrequencyAndCopesWithTheSmallestFamilies(t *testing.T) {
	workIn(t, plain())
	succeed(t, "fit -o fixed --fix stem.freqs.A "+plainArguments)
	if params := fixture.Read(t, "fixed/params.json", rnamodel.ReadParams); math.Abs(params.Stem.Freqs[0]-0.25) > 1e-9 || params.Stem.Freqs[1] == 0.25 {
		t.Errorf("the frequencies are %v", params.Stem.Freqs)
	}
	for _, fasta := range []string{">a\nGGCAAAGCC\n>b\nGACAAAGUC\n", ">a\nGGCAAAGCC\n>b\nGGCAAAGCC\n>c\nGGCAAAGCC\n>d\n---------\n"} {
		write(t, "a.fasta", fasta)
		succeed(t, "support --force -o support -a a.fasta")
		if succeed(t, "fit --force -o out -a a.fasta -s s.dbn"); !summaryOf(t, "out").Converged || strings.Contains(read(t, "out/ancestors.fasta"), "-") {
			t.Errorf("%q does not converge, or gives an ancestor gaps", fasta)
		}
	}
}

func TestANullRateIsRefused(t *testing.T) {
	const network = `{"format_version": 1, "time": 1,
		"components": [{"name": "x", "states": ["a", "b"], "rates": [{"matrix": [[0, 1], [2, 0]]}]}]}`
	workIn(t, map[string]string{"good.json": network, "bad.json": swap(network, "[2, 0]", "[null, 0]")})
	succeed(t, "ctbn infer good.json -o good")
	if o := call(t.Context(), "", "ctbn", "infer", "bad.json"); o.status != 2 || !strings.Contains(o.stderr, "null") {
		t.Errorf("got %+v", o)
	}
}
