package names

import (
	"strings"
	"testing"

	"rnamf/msa"
	"rnamf/tree"
)

// withNotes takes a name and its note in turn.
func withNotes(t *testing.T, newick string, notes ...string) *tree.Tree {
	t.Helper()
	parsed, err := tree.Parse(newick)
	if err != nil {
		t.Fatal(err)
	}
	for i := 0; i < len(notes); i += 2 {
		parsed.Nodes[parsed.Find(notes[i])].Note = notes[i+1]
	}
	return parsed
}

func speciesTree(t *testing.T) *tree.Tree {
	return withNotes(t, `(((X1.1/1-9,X2.1/1-9)Hominids,AN64,'p,q',p,q),(Escherichia_coli,Escherichia_coli_K12,Escherichia_albertii),
		(R1,R2,Homoeosoma),(Pinus,Picea),(B1,B2,B3,S1),(G1,G2));`,
		"X1.1/1-9", "Homo sapiens (human)", "X2.1/1-9", "Homo sapiens (human)",
		"R1", "Rickettsia bellii OSU 8..", "R2", "Candidatus Arthromitus ..", "Pinus", "taeda", "Picea", "abies",
		"B1", "Bacillus subtilis", "B2", "Bacillus subtilis strain 168 16S ribosomal RNA, partial sequence",
		"B3", "Bacteria;Firmicutes;Bacilli;Bacillus;Bacillus subtilis subsp. spizizenii", "S1", "Streptococcus equinus",
		"G1", "d__Bacteria;g__Vibrio;s__Vibrio cholerae [ssu_len=1500]", "G2", "d__Bacteria;g__Vibrio;s__Vibrio cholerae_A")
}

func TestNamesArePartsOrSpecies(t *testing.T) {
	whole := speciesTree(t)
	for _, c := range []struct {
		text, want string
		notes      int
	}{
		{"n2", "n2", 0},
		{"root", "n1", 0},
		{"hominids", "Hominids", 0},
		{"escherichia albertii", "Escherichia_albertii", 0},
		{"_R_AN64", "AN64", 0},
		{"X2.1/1-9 (Homo sapiens (human))", "X2.1/1-9", 0},
		{"p,q", "p,q", 0},
		{"AN64,", "AN64", 0},
		{"p, q", "p q", 0},
		{"AN64,p,q", "AN64 p,q", 0},
		{"Pinus taeda,Picea abies", "Pinus Picea", 0},
		{"Pinus (taeda), Picea (abies)", "Pinus Picea", 0},
		{`"AN64", "R1"`, "AN64 R1", 0},
		{"the ancestor of AN64 and R1", "AN64 R1", 0},
		{"Rickettsia bellii OSU 8.. and AN64", "R1 AN64", 1},
		{"Escherichia_coli", "Escherichia_coli", 1},
		{"Escherichia coli", "Escherichia_coli Escherichia_coli_K12", 1},
		{"E. coli", "Escherichia_coli Escherichia_coli_K12", 1},
		{"E.coli K12", "Escherichia_coli_K12", 1},
		{"P. taeda", "Pinus", 1},
		{"albert", "Escherichia_albertii", 1},
		{"X2.1", "X2.1/1-9", 1},
		{"Homo_sapiens_(human)", "X1.1/1-9 X2.1/1-9", 1},
		{"Homo", "X1.1/1-9 X2.1/1-9", 1},
		{"Bacillus_subtilis", "B1 B2 B3", 1},
		{"Bacillus subtilis 168", "B2", 1},
		{"Bacillus subtilis strain 168 16S ribosomal RNA, partial sequence,R1", "B2 R1", 1},
		{"Vibrio cholerae", "G1", 1},
		{"Rickettsia bellii OSU 85-389", "R1", 1},
		{"K12, bellii,human,K12", "Escherichia_coli_K12 R1 X1.1/1-9 X2.1/1-9", 4},
	} {
		finder := Nodes(whole)
		nodes, err := finder.All(c.text)
		var got []string
		for _, node := range nodes {
			got = append(got, whole.Nodes[node].Name)
		}
		if err != nil || strings.Join(got, " ") != c.want || len(finder.Notes) != c.notes {
			t.Errorf("%q gives %q, %v and the notes %q", c.text, got, err, finder.Notes)
		}
	}
}

func TestANoteSaysWhatANameWasTakenFor(t *testing.T) {
	finder := Tips(speciesTree(t))
	_, err := finder.All("H. sapiens")
	const want = `The name "H. sapiens" is taken for 2 tips: X1.1/1-9 (Homo sapiens (human)), X2.1/1-9 (Homo sapiens (human)).`
	if err != nil || finder.Notes[0] != want {
		t.Errorf("the notes are %q, and the error %v", finder.Notes, err)
	}
}

func TestUnclearNamesAreRefused(t *testing.T) {
	whole := speciesTree(t)
	for text, want := range map[string]string{
		"Escherichia": "Escherichia_albertii\n", "human": "fits 2 tips", "1-9": "fits 2 tips", "n6": "no such tip",
		"root": "no such tip", "Hominids": "no such tip", " ": "is no name", "Bacillus subtilis": "fits 3 tips",
		"Escherichia_cali": `nearest: "Escherichia coli"`, "Vibro": `nearest: "Vibrio cholerae"`,
		"Pinus sylvestris": "no such tip", "Pinus taeda tall": "no such tip", "Streptococcus equi": `nearest: "Streptococcus equinus"`,
		"Candidatus Arthromitus rattus": "no such tip", "Bacillus subtilis 169": "no such tip", "AN64 R1": "no such tip",
	} {
		if _, err := Tips(whole).One(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", text, err)
		}
	}
	if _, err := Tips(whole).All("yy,K12,zz"); err == nil || strings.Count(err.Error(), "no such tip") != 2 {
		t.Errorf("two wrong names give %v", err)
	}
	twoGenera := withNotes(t, "(Escherichia_coli,Entamoeba_coli,c)root;")
	if _, err := Nodes(twoGenera).All("E. coli"); err == nil || !strings.Contains(err.Error(), "fits 2 nodes") {
		t.Errorf("an abbreviation of two genera gives %v", err)
	}
	if _, err := Nodes(twoGenera).All("foot"); err == nil || strings.Contains(err.Error(), "root") {
		t.Errorf("a typing error gives %v", err)
	}
}

func TestSpeciesAreReadOutOfHeaders(t *testing.T) {
	for header, want := range map[string]string{
		"NR_024570.1 Escherichia coli strain U 5/41 16S ribosomal RNA, partial sequence":   "Escherichia coli",
		"XR_1.1 PREDICTED: Mus musculus U6 spliceosomal RNA (LOC1), ncRNA":                 "Mus musculus",
		"MK1.1 UNVERIFIED: Bacillus sp. strain X 16S ribosomal RNA gene":                   "Bacillus sp.",
		"NR_2.1 [Clostridium] scindens strain ATCC 35704":                                  "[Clostridium] scindens",
		"NR_3.1 Candidatus Pelagibacter ubique HTCC1062":                                   "Candidatus Pelagibacter ubique",
		"KX1.1 Amanita muscaria ITS 1, partial; 5.8S rRNA gene, complete; and ITS 2":       "Amanita muscaria",
		"NC_1:1-9 rrsA [organism=Escherichia coli str. K-12] [GeneID=948332]":              "Escherichia coli",
		"NC_2.1 Tobacco mosaic virus, complete genome":                                     "Tobacco mosaic virus",
		"AB1.1.1538 Bacteria;Proteobacteria;Pseudomonas;Pseudomonas amygdali pv. mori":     "Pseudomonas amygdali",
		"AB2.1.1400 Bacteria;Firmicutes;Bacillus;uncultured bacterium":                     "uncultured bacterium",
		"AB3.1.1400 Bacteria;Firmicutes;Bacillus;uncultured Bacillus sp.":                  "uncultured Bacillus sp.",
		"RS_GCF_1.2~NC_1 d__Bacteria;g__Bacillus_A;s__Bacillus_A cereus [location=1..9]":   "Bacillus_A cereus",
		"GB_GCA_2.1 d__Bacteria;p__Bacillota;g__UBA1234;s__UBA1234 sp002345 [ssu_len=900]": "UBA1234 sp002345",
		"GB_GCA_3.1 d__Archaea;g__Haloferax;s__":                                           "Haloferax",
		"4 k__Bacteria; g__Escherichia; s__coli":                                           "Escherichia coli",
		"Pinus taeda chloroplast":                                                          "Pinus taeda",
		"AB9_Vibrio_harveyi_B392":                                                          "Vibrio harveyi",
		"seq1":                                                                             "",
		"seq2 d__":                                                                         "d__",
	} {
		name, note, _ := strings.Cut(header, " ")
		if got := organismOf(&tree.Node{Name: name, Note: note}).species; got != want {
			t.Errorf("%q is of the species %q", header, got)
		}
	}
}

func TestAnAncestorIsNamedByTwoTipsThatFindIt(t *testing.T) {
	whole := withNotes(t, "(((a,b),(c,d)),(e,Pinus));", "a", "Mus musculus", "b", "Mus musculus C57", "d", "Bos taurus", "Pinus", "taeda",
		"c", "Bacteria;Proteobacteria;Gammaproteobacteria;Vibrionales;Vibrio;Vibrio harveyi", "e", "Vibrio harveyi")
	for name, want := range map[string]string{
		"n1": "n1 (the root)", "n2": "n2 (the ancestor of Mus musculus and Bos taurus)",
		"n3": "n3 (the ancestor of a (Mus musculus) and b (Mus musculus C57))",
		"n4": "n4 (the ancestor of c (Vibrio harveyi) and Bos taurus)", "d": "d (Bos taurus)", "Pinus": "Pinus taeda",
	} {
		if got := Nodes(whole).Label(whole.Find(name)); got != want {
			t.Errorf("%s is called %q", name, got)
		}
	}
}

func TestDescriptionsBecomeNotes(t *testing.T) {
	tips := []string{"a", "b_Mus_musculus", "c", "B_subtilis"}
	a := &msa.Alignment{}
	for _, tip := range tips {
		a.Sequences = append(a.Sequences, msa.Sequence{Name: tip})
	}
	star := StarOf(a)
	star.Nodes[3].Note = "kept"
	Describe(star, Match(tips, []Header{{"c", "x"}, {"b", "Mus musculus"}, {"a", "Bos taurus"}, {"B", "subtilis 168"}}))
	for i, want := range []string{"Bos taurus", "", "kept", "B subtilis 168"} {
		if got := star.Nodes[i+1].Note; got != want {
			t.Errorf("the note of %s is %q", tips[i], got)
		}
	}
}
