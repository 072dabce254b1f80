package main

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/format/columns"
	"rnamf/internal/load"
	"rnamf/rnamodel"
)

const (
	hairpinGene = "..((((((....))))))..((((.....)))).."
	twoParts    = "DNA, one = 1-35\nDNA, two = 36-70\n"
)

// twoGenes has them in a row as both.fasta and both.dbn, and apart in the folder "genes". The second lacks t1.
func twoGenes(t *testing.T) {
	gene := simulated.Gene{Structure: hairpinGene, Rate: 1, Params: fixture.RichParams()}
	data, alone := simulated.Genes(t, 7, 0.15, 1, gene, gene)
	first := data.Tree.Tips()[0]
	copy(data.Rows[first][len(hairpinGene):], strings.Repeat("-", len(hairpinGene)))
	workIn(t, map[string]string{"both.fasta": fastaOf(load.AlignmentOf(data).Sequences), "both.dbn": hairpinGene + hairpinGene, "p.txt": twoParts, "t.nwk": data.Tree.Newick()})
	if err := os.Mkdir("genes", 0o700); err != nil {
		t.Fatal(err)
	}
	for k, name := range []string{"one", "two"} {
		write(t, "genes/"+name+".fasta", fastaOf(load.AlignmentOf(alone[k]).Sequences[k:]))
		write(t, "genes/"+name+".dbn", hairpinGene)
	}
}

// sameResults leaves out the files that name the inputs.
func sameResults(t *testing.T, one, other string) {
	t.Helper()
	first, second := folder(t, one), folder(t, other)
	for name := range first {
		if first[name] != second[name] && name != "summary.json" && !strings.HasSuffix(name, ".html") {
			t.Errorf("%s differs between %s and %s", name, one, other)
		}
	}
	if len(first) != len(second) {
		t.Errorf("%s has %d files, and %s has %d", one, len(first), other, len(second))
	}
}

func refused(t *testing.T, line, want string) {
	t.Helper()
	if o := call(t.Context(), "", strings.Fields(line)...); o.status != 2 || !strings.Contains(o.stderr, want) {
		t.Errorf("%s: status %d: %s", line, o.status, o.stderr)
	}
}

func TestPartsComeFromAFileAFolderOrTheAlignment(t *testing.T) {
	twoGenes(t)
	matrix := regexp.MustCompile(`>(\w+)\n`).ReplaceAllString(read(t, "both.fasta"), "$1 ")
	write(t, "both.nex", "#NEXUS\nbegin data; dimensions ntax=7 nchar=70; format datatype=rna gap=-; matrix\n"+matrix+
		";end;\nbegin sets; charset one = 1-35; charset two = 36-.; end;")
	const fit = "fit -t t.nwk --model yu-thorne "
	succeed(t, fit+"-a both.fasta -s both.dbn --partitions p.txt -o file --threads 1")
	succeed(t, fit+"-a both.nex -s both.dbn --partitions both.nex -o own --threads 3")
	succeed(t, fit+"--partitions genes -o out")
	sameResults(t, "file", "own")
	sameResults(t, "file", "out")
	succeed(t, "infer -t out/tree.nwk --partitions genes --params out/params.json -o again")
	parts, total := rows(t, "again/parts.tsv"), *summaryOf(t, "out").LogLikelihood
	fixture.Near(t, "the parts' sum", parts[0].number(t, "log_likelihood")+parts[1].number(t, "log_likelihood"), total, 1e-5)
	if parts[1]["sequences"] != "6" || parts[1]["ranges"] != "36-70" || len(rows(t, "out/indels.tsv")) > 0 {
		t.Errorf("the second part is %v, with the events %v", parts[1], rows(t, "out/indels.tsv"))
	}
	if last := rows(t, "out/pairs.tsv")[19]; last["site5"] != "59" || last["part"] != "two" || last["part_site5"] != "24" || last["part_site3"] != "30" {
		t.Errorf("the last pair is %v", last)
	}
	text := succeed(t, "report out").stdout + succeed(t, "check --partitions genes").stdout
	if !regexp.MustCompile(`(?s)two +6 +35 +10 .*two of gene two, 6 sequences, 35 columns, 10 pairs`).MatchString(text) {
		t.Errorf("report and check say %s", text)
	}
}

func TestOneGeneIsShownAsIfItWereAlone(t *testing.T) {
	twoGenes(t)
	if o := succeed(t, "infer -t t.nwk --partitions genes --number-by t2 -o out --verbose"); !regexp.MustCompile(`\((one|two), \d+–\d+\) has most`).MatchString(o.stderr) {
		t.Errorf("the findings are %s", o.stderr)
	}
	if last := rows(t, "out/pairs.tsv")[19]; last["number5"] != "24" {
		t.Errorf("the last pair is %v", last)
	}
	succeed(t, "infer -t t.nwk -a genes/one.fasta -s genes/one.dbn -o alone")
	got, want := succeed(t, "ancestor out --gene one --of t2,t3"), succeed(t, "ancestor alone --of t2,t3")
	_, gotFold, found := strings.Cut(got.stderr, "Its likeliest")
	_, wantFold, _ := strings.Cut(want.stderr, "Its likeliest")
	if strings.ReplaceAll(got.stdout, " gene=one", "") != want.stdout || !found || gotFold != wantFold {
		t.Errorf("the gene is %v, and alone %v", got, want)
	}
	if o := succeed(t, "ancestor out"); !strings.Contains(o.stderr, "Choose one with --gene") {
		t.Errorf("all genes in a row come with %s", o.stderr)
	}
	refused(t, "ancestor out --gene three", `Choose from: "one", "two"`)
	refused(t, "ancestor alone --gene one", "had no --partitions")
	succeed(t, "infer -t t.nwk --partitions genes --skip report.html -o bare")
	if files := folder(t, "bare"); files["report-1-one.html"] != "" || folder(t, "out")["report-1-one.html"] == "" {
		t.Errorf("without the page there are %v", slices.Sorted(maps.Keys(files)))
	}
}

func TestEachGeneHasAPage(t *testing.T) {
	twoGenes(t)
	const hostile = `<img src=x onerror=alert(1)>`
	write(t, "p.txt", "#NEXUS\nbegin sets; charset one = 1-35; charset '"+hostile+"' = 36-70; end;")
	succeed(t, "fit -t t.nwk -a both.fasta -s both.dbn --partitions p.txt --model yu-thorne -o out")
	p := openPage(t)
	if links := p.texts("#pages a"); !slices.Equal(links, []string{"All genes", "one", hostile}) {
		t.Errorf("the links are %q", links)
	}
	p.address = evaluate[string](p, "document.querySelector(%q).href", "#pages a:last-child")
	p.reload()
	if title := p.texts("#title")[0]; title != hostile || evaluate[string](p, "data.%s", "structure") != hairpinGene {
		t.Errorf("the page of %q has another structure", title)
	}
}

func TestOnePartChangesNothing(t *testing.T) {
	twoGenes(t)
	write(t, "all.txt", "DNA, all = 1-70")
	for _, command := range []string{"fit --model yu-thorne", "tree --replicates 8"} {
		succeed(t, command+" -a both.fasta -s both.dbn --force -o plain")
		succeed(t, command+" -a both.fasta -s both.dbn --force -o one --partitions all.txt")
		sameResults(t, "plain", "one")
	}
}

func TestAFolderIsAlignedAndFoldedGeneByGene(t *testing.T) {
	twoGenes(t)
	write(t, "genes/bare.fa", fastaOf(simulated.Bare(simulated.Gappy(t, 7, 0.1, 1))))
	write(t, "genes/notes.doc", "")
	write(t, "genes/protein.fa", ">t1\nATGAAACCC\n>t2\nATGAAGCCC\n>t3\nATGAAGCCT\n>t33\nATGAGGCCT\n")
	o := succeed(t, "fit --partitions genes --codons protein --share one+two --model yu-thorne -o out")
	succeed(t, "align -a genes/bare.fa -o alone")
	predicted := strings.TrimSpace(read(t, "alone/structure.dbn"))
	if got := read(t, "out/structure.dbn"); got != predicted+hairpinGene+"........."+hairpinGene+"\n" {
		t.Errorf("the structure is %s, and that of the bare gene alone %s", got, predicted)
	}
	var described []string
	for _, part := range rows(t, "out/parts.tsv") {
		described = append(described, part["part"]+" "+part["gene"]+" "+part["model"])
	}
	want := "bare bare ,one one one+two,protein_pos1 protein ,protein_pos2 protein ,protein_pos3 protein ,two two one+two"
	if strings.Join(described, ",") != want || !strings.Contains(o.stderr, `"notes.doc"`) || !strings.Contains(o.stderr, `Names: "t33"`) {
		t.Errorf("the parts are %q, with %s", described, o.stderr)
	}
	if bases := strings.Split(succeed(t, "ancestor out --gene protein_pos2 --dna --of t1,t3").stdout, "\n")[1]; len(bases) != 9 || bases[:4] != "ATGA" {
		t.Errorf("the ancestor of the protein's gene is %s", bases)
	}
}

func TestBadPartsAreRefusedBeforeAnyWork(t *testing.T) {
	twoGenes(t)
	succeed(t, "tree --partitions genes --replicates 4 -o fitted")
	const divided = "fit -a both.fasta -s both.dbn --partitions "
	for text, want := range map[string]string{
		"DNA, a = 1-36\nDNA, b = 36-70": `"a" and "b", from column 36`,
		"DNA, a = 1-10\nDNA, b = 11-70": `3–18, between "a" and "b"`,
		"DNA, a = 1-35\nDNA, b = 36-71": `bad.txt: line 2, column 1, part "b"`,
	} {
		write(t, "bad.txt", text)
		refused(t, divided+"bad.txt", want)
		refused(t, "check -a both.fasta -s both.dbn --partitions bad.txt", want)
	}
	write(t, "bare.fasta", ">a\nGGGAAACCC\n>b\nGGGAAAACCC\n")
	for line, want := range map[string]string{
		divided + "p.txt --unpaired three":                     `--unpaired: no part is called "three"`,
		divided + "p.txt --share one":                          "only one part",
		divided + "p.txt --share *,one+two":                    "in two models",
		divided + "genes":                                      "leave out --alignment",
		"fit -a both.fasta --codons one":                       "give those with --partitions",
		"fit -a bare.fasta --partitions p.txt":                 "aligning would change",
		"fit -a bare.fasta --exclude 1-2":                      "aligning would change",
		"fit -a both.fasta --exclude 60-80":                    `--exclude: "60-80"`,
		"fit -a both.fasta --exclude 1-70":                     "every column",
		"fit -a both.fasta --params fitted/params.json":        "the alignment is not divided",
		"simulate --example vault --params fitted/params.json": "those of parts",
	} {
		refused(t, line, want)
	}
	write(t, "genes/three.fasta", ">x\nACGU\n>y\nACGA\n")
	refused(t, "fit --partitions genes", `share no name with another:`+"\n"+`    "three"`)
	write(t, "genes/three.fasta", ">t1\nACGU\n>t2\nACGA\n")
	refused(t, "infer --partitions genes", `Genes: "three"`)
	succeed(t, "infer --partitions genes --unpaired th* --params rfam")
}

func TestColumnsThatAreLeftOutAreAsIfDeleted(t *testing.T) {
	twoGenes(t)
	kept := columns.Where(70, func(site int) bool { return site >= 4 && site < 68 })
	cut := regexp.MustCompile(`(?m)^[^>].{69}$`).ReplaceAllStringFunc(read(t, "both.fasta"), func(row string) string { return row[4:68] })
	write(t, "cut.fasta", cut)
	write(t, "cut.dbn", fixture.Must(rnamodel.ParseStructure(read(t, "both.dbn")))(t).Cut(kept).WUSS())
	succeed(t, "infer -t t.nwk -a cut.fasta -s cut.dbn -o cut")
	succeed(t, "infer -t t.nwk -a both.fasta -s both.dbn --exclude 1-4,69-70 -o out")
	fixture.Near(t, "the bound", *summaryOf(t, "out").LogLikelihood, *summaryOf(t, "cut").LogLikelihood, 1e-6)
	if first := rows(t, "out/pairs.tsv")[0]; first["site5"] != "5" {
		t.Errorf("the first pair is %v", first)
	}
	for _, command := range []string{"fold", "support"} {
		succeed(t, command+" -a both.fasta -t t.nwk --exclude 1-35 --force -o out")
		for _, pair := range rows(t, "out/"+command+".tsv") {
			if pair.number(t, "site5") <= 35 {
				t.Errorf("%s has the pair %v", command, pair)
			}
		}
	}
	write(t, "some.txt", "DNA, one = 1-35\nDNA, two = 38-68\n")
	o := succeed(t, "infer -t t.nwk -a both.fasta -s both.dbn --partitions some.txt -o some")
	succeed(t, "infer -t t.nwk -a both.fasta -s both.dbn --exclude 36-37,69-70 --force -o out")
	fixture.Near(t, "the bound of some parts", *summaryOf(t, "some").LogLikelihood, *summaryOf(t, "out").LogLikelihood, 1e-6)
	if !strings.Contains(o.stderr, "in no part, and are left out: 36-37, 69-70.") {
		t.Errorf("the columns in no part get %s", o.stderr)
	}
}

func TestPartsWithoutPairsHaveIQTreesLikelihood(t *testing.T) {
	base := fixture.DataPath(t, "bench", "ssu93")
	iqtree := need(t, "IQ-TREE", []string{"iqtree2"}, "--version")
	workIn(t, map[string]string{"p.txt": "DNA, a = 1-500\nDNA, b = 501-1000\nDNA, c = 1001-1562\n"})
	succeed(t, "fit --partitions p.txt --unpaired * --prior none -o out", "-a", base+".fasta", "-t", base+".nwk")
	log := output(t, iqtree, append(strings.Fields("-st DNA -p p.txt -m GTR+FO+G4 -nt 1 -s"), base+".fasta", "-te", base+".nwk")...)
	want := fixture.Must(strconv.ParseFloat(regexp.MustCompile(`BEST SCORE FOUND : (\S+)`).FindStringSubmatch(log)[1], 64))(t)
	fixture.Near(t, "the log-likelihood", *summaryOf(t, "out").LogLikelihood, want, 0.5)
}

func TestAPageKnowsHowItsSupportsWereStretched(t *testing.T) {
	twoGenes(t)
	for support, percent := range map[int]string{75: "73", 65: "85"} { // which 60% of the replicates give
		write(t, "t.nwk", fmt.Sprintf("((t1:1,t2:1)[&support=%d,replicate_share=0.6]:1,t3:1,t4:1);", support))
		for _, input := range []string{"--partitions genes", "-a both.fasta -s both.dbn"} {
			succeed(t, "infer -t t.nwk --prune --force -o out "+input)
			if !strings.Contains(read(t, "out/report.html"), `"surePercent":`+percent) {
				t.Errorf("with %s, a support of %d is not taken to make %s%% sure", input, support, percent)
			}
		}
	}
}
