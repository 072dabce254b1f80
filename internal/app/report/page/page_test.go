package page

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestNodesWrittenInChunksAreOneJSONObject(t *testing.T) {
	d := pageData{Points: 7, FullNodes: make([]pageNode, 3)}
	for i := range d.FullNodes {
		d.FullNodes[i].Sequence = strings.Repeat("ACG"[i:i+1], 40_000)
	}
	var text strings.Builder
	if err := d.write(&text); err != nil {
		t.Fatal(err)
	}
	var got struct {
		Points int
		Nodes  []struct{ Sequence string }
	}
	err := json.Unmarshal([]byte(text.String()), &got)
	if err != nil || got.Points != 7 || len(got.Nodes) != 3 || got.Nodes[2].Sequence != d.FullNodes[2].Sequence {
		t.Errorf("%d nodes come back, with the error %v", len(got.Nodes), err)
	}
}

func TestUsersTextStaysTextInTheTitleAndTheData(t *testing.T) {
	const name = "</script><marquee>"
	var text strings.Builder
	if err := writePage(&text, asJSON(name), name, "search.html", scripts{}); err != nil {
		t.Fatal(err)
	}
	if page := text.String(); strings.Contains(page, "<marquee>") || strings.Count(page, "marquee") != 2 {
		t.Errorf("the name is in the page %d times, or as markup", strings.Count(page, "marquee"))
	}
}
