package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/model/iupac"
	"rnamf/msa"
	"rnamf/rnamodel"
)

func fastaOf(sequences []msa.Sequence) (text string) {
	for _, s := range sequences {
		text += fmt.Sprintf(">%s\n%s\n", strings.TrimSpace(s.Name+" "+s.Description), s.Bases)
	}
	return text
}

// bareFiles has a family as bare sequences, as its true alignment, and its structure.
func bareFiles(t *testing.T, tips int, meanLength float64) (*msa.Alignment, map[string]string) {
	truth := simulated.Gappy(t, tips, meanLength, 1)
	return truth, map[string]string{
		"bare.fasta": fastaOf(simulated.Bare(truth)), "true.fasta": fastaOf(truth.Sequences), "s.dbn": simulated.Cloverleaf,
	}
}

func alignmentIn(t *testing.T, path string) *msa.Alignment { return fixture.Read(t, path, msa.Read)[0] }

func structureIn(t *testing.T, path string) rnamodel.Structure {
	return fixture.Must(rnamodel.ParseStructure(alignmentIn(t, path).Structure))(t)
}

func TestAlignWritesEverySequenceAndTellsOfOddOnes(t *testing.T) {
	sequences := simulated.Bare(simulated.Gappy(t, 8, 0.08, 1))
	sequences[0].Description = "Escherichia coli"
	sequences = append(sequences, msa.Sequence{Name: "#stranger", Bases: simulated.Random(100, rand.New(rand.NewPCG(1, 1)))})
	given := slices.Clone(sequences)
	given[2].Bases = iupac.ReverseComplement(given[2].Bases)
	workIn(t, map[string]string{"a.fasta": fastaOf(given)})
	said := succeed(t, "align -a a.fasta -o out").stderr
	for _, want := range []string{`other strand.*"` + given[2].Name + `"`, `no sign.*"#stranger"`, `The 9 sequences are aligned`} {
		if !regexp.MustCompile(want).MatchString(said) {
			t.Errorf("%q is not in %s", want, said)
		}
	}
	fasta, stockholm := alignmentIn(t, "out/alignment.fasta"), alignmentIn(t, "out/alignment.sto")
	if fastaOf(simulated.Bare(fasta)) != fastaOf(sequences) || fastaOf(stockholm.Sequences) != fastaOf(fasta.Sequences) {
		t.Errorf("the files hold\n%s\n%s", fastaOf(fasta.Sequences), fastaOf(stockholm.Sequences))
	}
	if len(stockholm.Confidence) != fasta.Columns() || len(structureIn(t, "out/alignment.sto").Pairs()) < 20 {
		t.Errorf("alignment.sto has the structure %s, and the confidence %v", stockholm.Structure, stockholm.Confidence)
	}
	for row, line := range regexp.MustCompile(`(?m)^#=GR \S+ PP +(\S+)$`).FindAllStringSubmatch(read(t, "out/alignment.sto"), -1) {
		if regexp.MustCompile(`[\d*]`).ReplaceAllString(line[1], "x") != swap(regexp.MustCompile(`\w`).ReplaceAllString(string(fasta.Sequences[row].Bases), "x"), "-", ".") {
			t.Errorf("row %d has the line %s", row, line[1])
		}
	}
	if report := succeed(t, "report out").stdout; !strings.Contains(report, "The 9 sequences are aligned") {
		t.Errorf("report prints %s", report)
	}
}

func TestInfernalReadsTheAlignment(t *testing.T) {
	cmbuild := need(t, "Infernal", []string{"cmbuild"}, "-h")
	_, files := bareFiles(t, 8, 0.08)
	workIn(t, files)
	succeed(t, "align -a bare.fasta -o out")
	if said := output(t, cmbuild, "--noh3pri", "--p7ml", "model.cm", "out/alignment.sto"); !regexp.MustCompile(`alignment +8 `).MatchString(said) {
		t.Errorf("cmbuild says %s", said)
	}
}

func TestBareSequencesGiveWhatTheirAlignmentGives(t *testing.T) {
	_, files := bareFiles(t, 7, 0.1)
	workIn(t, files)
	succeed(t, "align -a bare.fasta -o aligned")
	for command, result := range map[string]string{
		"fit --midpoint": "ancestors.fasta", "fold": "fold.tsv", "tree --replicates 10": "tree.nwk", "support": "support.tsv",
	} {
		said := succeed(t, command+" -a bare.fasta -o bare --force").stderr
		succeed(t, command+" -a true.fasta --realign -o realigned --force")
		succeed(t, command+" -a bare/alignment.fasta -o given --force")
		want := read(t, "given/"+result)
		if read(t, "bare/"+result) != want || read(t, "realigned/"+result) != want || !strings.Contains(said, "Note: The sequences were not aligned") {
			t.Errorf("%s gives another %s, or does not say that it aligned: %s", command, result, said)
		}
		if read(t, "bare/alignment.sto") != read(t, "aligned/alignment.sto") {
			t.Errorf("%s does not align as align does", command)
		}
	}
}

func TestAGivenStructureMovesWithItsBases(t *testing.T) {
	truth, files := bareFiles(t, 8, 0.05)
	first, structure := truth.Sequences[0], fixture.Must(rnamodel.ParseStructure(simulated.Cloverleaf))(t)
	files["own.dbn"] = structure.OfRow(first.Bases).WUSS()
	files["old.fasta"] = fastaOf(truth.Sequences[:5])
	files["new.fasta"] = strings.ReplaceAll(fastaOf(simulated.Bare(truth)[5:]), "\n>", "ACGGUCAGGUCA\n>")
	workIn(t, files)
	for _, line := range []string{
		"align -a true.fasta -s s.dbn", "fit --realign -a true.fasta -s s.dbn", "align --add new.fasta -a old.fasta -s s.dbn",
		"fit -a bare.fasta -s own.dbn --reference " + first.Name,
	} {
		succeed(t, line+" -o out --force")
		a := alignmentIn(t, "out/alignment.sto")
		if got := structureIn(t, "out/alignment.sto").OfRow(a.Sequences[0].Bases).WUSS(); got != files["own.dbn"] || len(a.Sequences) != 8 {
			t.Errorf("%s gives %d rows, and the first has %s", line, len(a.Sequences), got)
		}
	}
}

func TestWhatCannotBeAlignedGetsItsMend(t *testing.T) {
	_, files := bareFiles(t, 4, 0.05)
	files["cut.fasta"] = files["true.fasta"][:len(files["true.fasta"])-10]
	files["strands.fasta"] = ">a\nGGC&GCC\n>b\nGAC&GUC\n"
	files["long.fasta"] = files["bare.fasta"] + ">genome\n" + strings.Repeat("ACGU", 2000)
	files["t.nwk"] = "(x,y,z);"
	workIn(t, files)
	for line, want := range map[string]string{
		"infer -a bare.fasta -s s.dbn -o out":           "not aligned.*`rnamf align`",
		"check -a bare.fasta":                           "not aligned.*`rnamf align`",
		"fit -a cut.fasta -o out":                       "rows differ in length",
		"fit -a bare.fasta -s s.dbn -o out":             "--reference",
		"fit -a bare.fasta -t t.nwk -o out":             `"x"`,
		"fit -a bare.fasta --outgroup nobody -o out":    "nobody",
		"fold -a long.fasta -o out":                     `"genome" has 8000`,
		"align -a strands.fasta -o out":                 "two strands",
		"align --add true.fasta -a bare.fasta -o out":   "none can be added",
		"align --add bare.fasta -a true.fasta -o out":   "name of one in the alignment",
		"fit -a true.fasta --only alignment.sto -o out": "no file called",
	} {
		o := call(t.Context(), "", strings.Fields(line)...)
		if o.status != 2 || !regexp.MustCompile("(?s)"+want).MatchString(o.stderr) || strings.Contains(o.stderr, "aligned here") {
			t.Errorf("%s gives status %d and %s", line, o.status, o.stderr)
		}
	}
}

func TestAnAncestorSaysWhereItsAlignmentIsDoubtful(t *testing.T) {
	_, files := bareFiles(t, 6, 0.3)
	workIn(t, files)
	succeed(t, "fit -a bare.fasta -o out")
	succeed(t, "infer -a out/alignment.sto -t out/tree.nwk --params out/params.json -o again")
	var doubtful []int
	for column, confidence := range alignmentIn(t, "out/alignment.sto").Confidence {
		if confidence <= 0.7 {
			doubtful = append(doubtful, column+1)
		}
	}
	for _, dir := range []string{"out", "again"} {
		var s struct {
			Doubtful []int `json:"doubtful_columns"`
		}
		if err := json.Unmarshal([]byte(read(t, dir+"/summary.json")), &s); err != nil || !slices.Equal(s.Doubtful, doubtful) {
			t.Fatalf("%s has the doubtful columns %v, want %v: %v", dir, s.Doubtful, doubtful, err)
		}
		root := alignmentIn(t, dir+"/ancestors.fasta").Sequences[0].Bases
		filled := slices.DeleteFunc(slices.Clone(doubtful), func(column int) bool { return root[column-1] == msa.Gap })
		want := fmt.Sprintf(`(?s)doubtful at %d bases.*doubtful columns of the alignment:\n.*?\n +\S+ +%d\b`, len(filled), filled[0])
		if said := succeed(t, "ancestor --all "+dir).stderr; !regexp.MustCompile(want).MatchString(said) {
			t.Errorf("%q is not in %s", want, said)
		}
	}
}

func TestTheAlignmentsPageColoursHelicesAndPalesDoubt(t *testing.T) {
	const hostile = `<img/src=x/onerror=console.log(1)></script>`
	sequences := simulated.Bare(simulated.Gappy(t, 80, 0.12, 1))
	sequences[79].Name = hostile
	workIn(t, map[string]string{"a.fasta": fastaOf(sequences)})
	succeed(t, "align -a a.fasta -o out")
	p := openPage(t)
	if names := p.texts("#rows tbody button"); len(names) != 80 || !slices.Contains(names, hostile) {
		t.Errorf("the table has %q", names)
	}
	// The opacity at a corner of the first row's cell, in each column where it can pair.
	const opacities = `data.confidence.flatMap((_, c) => c < 80 && helixAt.has(c) && CAN_PAIR.has(data.rows[0].bases[c] + data.rows[0].bases[helixAt.get(c).partner])
		? [pen.getImageData(grid.margin + c * grid.width + 1, HEAD, 1, 1).data[3]] : [])%s`
	const setConfidence = `data.confidence.fill(%s); drawCells(); 0`
	for confidence, isPale := range map[string]bool{"0.8": false, "0.7": true} {
		evaluate[int](p, setConfidence, confidence)
		found := evaluate[[]int](p, opacities, "")
		if len(found) < 20 || slices.Min(found) == 0 || slices.Max(found) < 128 != isPale || slices.Min(found) < 128 != isPale {
			t.Errorf("at a confidence of %s, the cells have the opacities %v", confidence, found)
		}
	}
	const pointAtLastRow = `showRow(79); viewport.scrollTop = 1e6;
		describeCell({offsetX: grid.margin + 20.5 * grid.width, offsetY: viewport.clientHeight - 3}); byId("cell").textContent%s`
	evaluate[int](p, `viewport.style.maxHeight = "300px"; layOut(); 0%s`, "")
	if got := evaluate[string](p, pointAtLastRow, ""); !strings.HasPrefix(got, hostile) || !strings.Contains(got, "column 21,") {
		t.Errorf("the last row is described as %q", got)
	}
}
