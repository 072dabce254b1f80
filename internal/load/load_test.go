package load_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/load"
	"rnamf/rnamodel"
)

// files are the texts of the inputs. An empty one is not given.
type files struct{ alignment, structure, tree string }

const (
	fourRows   = ">a\nGGCAAAGCC\n>b\nGACAA-GUC\n>c\nGGCAGAGUC\n>d\nGGCUAAGCC\n"
	hairpin    = "(((...)))"
	rootedTree = "((a:0.1,b:0.2)ab:0.25,(c:0.3,d:0.2)cd:0.125)top;"
	stockholm  = "# STOCKHOLM 1.0\na GGCAAAGCC\nb GACAA-GUC\nc GGCAGAGUC\nd GGCUAAGCC\n"
)

func (f files) read(t *testing.T, o load.Options) (_ *rnamodel.Data, warnings string, _ error) {
	t.Chdir(t.TempDir())
	save := func(name, text string) string {
		if text == "" {
			return ""
		}
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return name
	}
	o.Alignment, o.Structure, o.Tree = save("a", f.alignment), save("s", f.structure), save("t", f.tree)
	log := &load.Log{}
	d, err := load.Family(log, o)
	return d, strings.Join(log.Warnings, "\n"), err
}

func (f files) must(t *testing.T, o load.Options) (*rnamodel.Data, string) {
	t.Helper()
	d, warnings, err := f.read(t, o)
	if err != nil {
		t.Fatal(err)
	}
	return d, warnings
}

func rowsOf(d *rnamodel.Data) string {
	return fmt.Sprintf("%s %s", slices.DeleteFunc(slices.Clone(d.Rows), func(row []byte) bool { return row == nil }), d.Structure.WUSS())
}

func TestOddAlignmentsAreRead(t *testing.T) {
	const plain = "[GGCAAAGCC GACAA-GUC GGCAGAGUC GGCUAAGCC] (((...)))"
	const padded = "[-GGCA--AAGCC -GACAGUA-GUC CGGCAA-GAGUC -GGCU--AAGCC] .(((.....)))"
	a2m := ">a\nGGCAAAGCC\n>b\nGACAguA-GUC\n>c\ncGGCAaGAGUC\n>d\nGGCUAAGCC\n"
	for kind, c := range map[string]struct {
		files
		want, note string
	}{
		"A2M":                  {files{alignment: a2m, structure: ".(((.....)))"}, padded, "A2M"},
		"A2M's match columns":  {files{alignment: a2m, structure: hairpin}, padded, "A2M"},
		"pseudouridine":        {files{alignment: strings.NewReplacer("GUC", "GΨC", "CU", "Cψ").Replace(fourRows), structure: hairpin}, plain, "read as U"},
		"Ψ in PHYLIP":          {files{alignment: "4 9\na GGCAAAGCC\nb GACAA-GΨC\nc GGCAGAGUC\nd GGCUAAGCC", structure: hairpin}, plain, "read as U"},
		"PHASE's named blocks": {files{alignment: "4 9 STRUCT\n(((...)))\na GGCA\nb GACA\nc GGCA\nd GGCU\n\na AAGCC\nb A-GUC\nc GAGUC\nd AAGCC\n"}, plain, ""},
		"MEGA's blocks":        {files{alignment: "#MEGA\n#a GGCA\n#b GACA\n#c GGCA\n#d GGCU\n\n#a AAGCC\n#b A-GUC\n#c GAGUC\n#d AAGCC\n", structure: hairpin}, plain, ""},
		"further pairs": {files{alignment: stockholm + "#=GC SS_cons <.......>\n#=GC SS_cons_1 .<.....>.\n#=GC SS_cons_pk2 ..<...>..\n//"},
			plain, `"SS_cons_1", "SS_cons_pk2"`},
		"a competing fold":    {files{alignment: stockholm + "#=GC SS_cons <<<...>>>\n#=GC SS_cons_off ...<.>...\n//"}, plain, `"SS_cons_off" is left out`},
		"a line that clashes": {files{alignment: stockholm + "#=GC SS_cons <<<...>>>\n#=GC SS_cons_1 <..<.>.>.\n//"}, plain, "a second partner"},
	} {
		c.tree = rootedTree
		if d, warnings := c.must(t, load.Options{}); rowsOf(d) != c.want || !strings.Contains(warnings, c.note) {
			t.Errorf("%s gives %s, with %q", kind, rowsOf(d), warnings)
		}
	}
}

func TestANameKeepsItsPsi(t *testing.T) {
	f := files{">tRNA-Ψ\nGAΨC\n>b\nGAUC", "(..)", "(tRNA-Ψ:0.1,b:0.1);"}
	if d, _ := f.must(t, load.Options{}); string(d.Rows[d.Tree.Find("tRNA-Ψ")]) != "GAUC" {
		t.Errorf("the rows are %s", d.Rows)
	}
}

func TestNothingStacksFromOneStrandToTheNext(t *testing.T) {
	for _, structure := range []string{"((&((...))))", "((((...))))"} {
		f := files{">a\nGG&GCAAAGCCC\n>b\nGG&ACAAAGUCC", structure, "(a:0.1,b:0.1);"}
		d, _ := f.must(t, load.Options{Rooting: load.Rooting{Midpoint: true}})
		if got := fmt.Sprint(d.Helices(0.5)); got != "[helix 1-2/11-12 helix 4-5/9-10]" {
			t.Errorf("%s gives %s", structure, got)
		}
	}
}

func TestWrongAlignmentsAreRefusedBriefly(t *testing.T) {
	unaligned := ""
	for i := range 40 {
		unaligned += fmt.Sprintf(">s%d\n%s\n", i, strings.Repeat("ACGU", 3+i%7))
	}
	for alignment, want := range map[string]string{
		unaligned:                      "the 40 sequences are not aligned.* 12 to 36 bases.*rnamf align",
		">a\nGGIC\n>b\nGGAC":           `"a" has 'I' in column 3\s.*parent base`,
		">a\nGG†C\n>b\nGGAC":           `^a: rows hold[^"]*"a" has '†' in column 3`,
		">a\nGG&C\n>b\nG&GC":           `'&' in column 3`,
		"#MEGA\n#a GC\n#b GC\n#a AU\n": "^a: sequences share a name",
	} {
		_, _, err := files{alignment: alignment, structure: "...."}.read(t, load.Options{})
		if err == nil || !regexp.MustCompile(want).MatchString(err.Error()) || strings.Count(err.Error(), "\n") > 4 {
			t.Errorf("%.30q gives %v, want %q", alignment, err, want)
		}
	}
}

func TestRootingKeepsWhatItCanAndSaysWhatItCannot(t *testing.T) {
	for _, c := range []struct{ tree, outgroup, want, warning string }{
		{rootedTree, "a,b", rootedTree, "^$"},
		{"((a:0.1,(b:0.2,x:1):0)ab:0.25,(c:0.3,d:0.2)cd:0.125)top;", "a,x,b", rootedTree, `pruned. Tips: "x"`},
		{rootedTree, "a", "(a:0.05,(b:0.2,(c:0.3,d:0.2)cd:0.375)ab:0.05)root;", `Nodes: "top", "ab"\.$`},
	} {
		d, warnings := files{fourRows, hairpin, c.tree}.must(t, load.Options{Prune: true, Rooting: load.Rooting{Outgroup: c.outgroup}})
		if d.Tree.Newick() != c.want || !regexp.MustCompile(c.warning).MatchString(warnings) {
			t.Errorf("%s on %s gives %s, with %q", c.tree, c.outgroup, d.Tree.Newick(), warnings)
		}
	}
}

func TestASupportStaysWithItsSplit(t *testing.T) {
	for _, label := range []string{"90:0.1", "[&label=90]:0.1", `[&height=2,support="90"]:0.1`, ":0.1[&&NHX:B=90]"} {
		for _, tree := range []string{"((a:0.1,b:0.2)" + label + ",(c:0.3,d:0.2):0.1);", "((a:0.1,b:0.2):0.1,(c:0.3,d:0.2)" + label + ");"} {
			for outgroup, far := range map[string]string{"a": "c", "d": "b"} {
				d, _ := files{fourRows, hairpin, tree}.must(t, load.Options{Rooting: load.Rooting{Outgroup: outgroup}})
				for i, n := range d.Tree.Nodes {
					if (n.Note == "90") != (i == d.Tree.Nodes[d.Tree.Find(far)].Parent) {
						t.Errorf("%s on %s gives %s the support %q", tree, outgroup, n.Name, n.Note)
					}
				}
			}
		}
	}
}

func asFiles(d *rnamodel.Data) (f files) {
	for _, tip := range d.Tree.Tips() {
		f.alignment += fmt.Sprintf(">%s\n%s\n", d.Tree.Nodes[tip].Name, d.Rows[tip])
	}
	return files{f.alignment, d.Structure.WUSS(), d.Tree.Newick()}
}

func TestLengthsInAnotherUnitGetTheirScale(t *testing.T) {
	for _, factor := range []float64{1, 200, 1e-3, 1e6} {
		d := simulated.Family(t, rnamodel.DefaultParams(), strings.Repeat(".", 300), 12, 0.01, 1)
		for i := range d.Tree.Nodes {
			d.Tree.Nodes[i].Length *= factor
		}
		_, said, err := asFiles(d).read(t, load.Options{})
		match := regexp.MustCompile(`--scale ([\d.e+-]+),`).FindStringSubmatch(fmt.Sprint(said, err))
		if (match == nil) != (factor == 1) {
			t.Fatalf("lengths times %g give %q and %v", factor, said, err)
		}
		if scale := 1.0; match != nil {
			fixture.Must(fmt.Sscan(match[1], &scale))(t)
			fixture.Near(t, "the scale times the factor", scale*factor, 1, 0.3)
		}
		if _, said := asFiles(d).must(t, load.Options{FreeRates: true}); said != "" {
			t.Errorf("for a fit, lengths times %g give %q", factor, said)
		}
	}
}

func TestALargePolytomyIsAWarningUnlessItIsOfCopies(t *testing.T) {
	d := simulated.Family(t, rnamodel.DefaultParams(), strings.Repeat(".", 60), 7, 0.05, 1)
	f, options := asFiles(d), load.Options{FreeLengths: true, NeedsResolution: true, Rooting: load.Rooting{Rootless: true}}
	f.tree = "(t1,t2,t3,t4,t5,t6,t7);"
	if _, warnings := f.must(t, options); !strings.Contains(warnings, "polytomy of 7") {
		t.Errorf("a star gives %q", warnings)
	}
	f.alignment = regexp.MustCompile(`(>t[1-4]\n).*`).ReplaceAllString(f.alignment, "${1}"+string(d.Rows[len(d.Rows)-1]))
	if _, warnings := f.must(t, options); warnings != "" {
		t.Errorf("a star of copies gives %q", warnings)
	}
}

func TestRowsWithNoSiteInCommonJoinTheirRelatives(t *testing.T) {
	one, other, blank := "GGCAUCGAAAGAUGCCUAGC", "GACGUCUAAAGACGUCUUGA", strings.Repeat("-", 10)
	f := files{structure: strings.Repeat(".", 20)}
	for name, row := range map[string]string{"a": one, "a5": "A" + one[1:10] + blank, "a3": blank + one[10:19] + "U", "b": other, "b5": other[:10] + blank, "b3": blank + other[10:]} {
		f.alignment += ">" + name + "\n" + row + "\n"
	}
	d, warnings := f.must(t, load.Options{})
	if _, err := d.Tree.RootOnOutgroup([]int{d.Tree.Find("a"), d.Tree.Find("a5"), d.Tree.Find("a3")}); err != nil {
		t.Errorf("the tree is %s", d.Tree.Newick())
	}
	if !strings.Contains(warnings, "no site in common") || !strings.Contains(warnings, `"a5"`) || strings.Contains(warnings, `"a"`) {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestAWarningNamesTheColumnsOfFlanksAndTheRowsOfLongOnes(t *testing.T) {
	for _, c := range []struct{ alignment, want string }{
		{">a\nUGGCAAAGCC\n>b\n-GACAAAGUC\n>c\n-GGCAGAGUC", `share column 1\. .*spans it\.$`},
		{">a\nUU--GGCAAAGCC-\n>b\n---AGACAAAGUC-\n>c\n----GGCAGAGUCA", `share columns 1–4 and 14\. .*spans it\.$`},
		{">a\nGGCAAAGCCUUAUUAUUAU\n>b\nGACAAAGUC----------\n>copy\nGGCAAAGCC----------", `share columns 10–19\. .* Rows: "a"\.$`},
	} {
		_, warnings := files{alignment: c.alignment, tree: "(a,b,c,copy);"}.must(t, load.Options{NeedsNoStructure: true, FreeLengths: true, Prune: true})
		if !regexp.MustCompile("(?m)" + c.want).MatchString(warnings) {
			t.Errorf("the warnings are %q, want %s", warnings, c.want)
		}
	}
}

func TestRowsAreJudgedAfterPruning(t *testing.T) {
	f := files{alignment: ">a\nUGGCAAAGCC\n>b\n-GACAAAGUC\n>c\nUGGCAGAGUC\n>read\n-CC-------", structure: "." + hairpin}
	for newick, want := range map[string][2]bool{"(a:1,b:1);": {true, false}, "(a:1,b:1,c:1,read:1);": {false, true}} {
		f.tree = newick
		_, warnings := f.must(t, load.Options{Prune: true})
		if got := [2]bool{strings.Contains(warnings, "flank"), strings.Contains(warnings, "fragments")}; got != want {
			t.Errorf("on %s the warnings are %q", newick, warnings)
		}
	}
}
