package names

import (
	"strings"
	"testing"

	"rnamf/tree"
)

// captionsOf writes italics between stars, and an accession that is not needed in brackets.
func captionsOf(headers ...string) (texts []string) {
	star := &tree.Tree{}
	star.Add(-1, tree.Node{})
	for _, header := range headers {
		name, note, _ := strings.Cut(header, " ")
		star.Add(0, tree.Node{Name: name, Note: note})
	}
	for _, c := range Nodes(star).Captions()[1:] {
		text := strings.Join(c.Runs, "*") + strings.Repeat("*", 1-len(c.Runs)%2)
		if c.Accession != "" && c.IsNeeded {
			text += " " + c.Accession
		} else if c.Accession != "" {
			text += " [" + c.Accession + "]"
		}
		texts = append(texts, text)
	}
	return texts
}

func TestACaptionIsTheSpeciesInItalics(t *testing.T) {
	for header, want := range map[string]string{
		"NR_024570.1 Escherichia coli strain U 5/41 16S ribosomal RNA, partial sequence": "*Escherichia coli* [NR_024570.1]",
		"AB001445.1.1538 Bacteria;Proteobacteria;Pseudomonas;Pseudomonas amygdali pv. x": "*Pseudomonas amygdali* [AB001445]",
		"AB001446.1.1400 Bacteria;Firmicutes;Bacillus;uncultured bacterium":              "uncultured bacterium AB001446",
		"AB001447.1.1400 Bacteria;Firmicutes;Bacillus;uncultured Bacillus sp.":           "uncultured *Bacillus* sp. AB001447",
		"KX123456.1 Uncultured bacterium clone 7":                                        "Uncultured bacterium KX123456.1",
		"M35060.1/1-72 Saccharomyces cerevisia..":                                        "*Saccharomyces cerevisia*.. [M35060.1]",
		"AJ965256.1/9-1 Dehalococcoides":                                                 "*Dehalococcoides* AJ965256.1",
		"NR_3.1 Candidatus Pelagibacter ubique HTCC1062":                                 "*Candidatus* Pelagibacter ubique [NR_3.1]",
		"NC_001367.1 Tobacco mosaic virus, complete genome":                              "Tobacco mosaic virus NC_001367.1",
		"seq7 Homo sapiens":       "*Homo sapiens* seq7",
		"seq8 Sample from a lake": "seq8",
		"Pinus taeda chloroplast": "*Pinus taeda*",
		"AB9_Vibrio_harveyi_B392": "AB9 *Vibrio harveyi* B392",
		"my_seq_1":                "my_seq_1",
		"a\x1bb":                  `"a\x1bb"`,
	} {
		if got := captionsOf(header)[0]; got != want {
			t.Errorf("%q is captioned %q", header, got)
		}
	}
}

func TestCaptionsTellAllTipsApart(t *testing.T) {
	got := strings.Join(captionsOf("X1.1/1-9 Mus musculus", "X1.1/20-29 Mus musculus", "X2.1/1-9 Mus musculus C57", "X3.1/1-9 Bos taurus",
		"Sus_scrofa", "Sus scrofa"), "; ")
	if got != "*Mus musculus* X1.1/1-9; *Mus musculus* X1.1/20-29; *Mus musculus* X2.1; *Bos taurus* [X3.1]; Sus_scrofa; Sus" {
		t.Errorf("the captions are %s", got)
	}
}
