package indel_test

import (
	"reflect"
	"testing"

	"rnamf/indel"
	"rnamf/internal/fixture"
)

func TestEachGeneHasItsOwnEnds(t *testing.T) {
	d := fixture.OnTips(t, "((a:1,b:1):1,(c:1,d:1):1,e:1);", "................",
		"ACGUACGUACGUACGU", "ACGU--------ACGU", "AGGUACG---GUACGU", "ACG-ACGUACGUA-GU", "ACCUACGUACGUACGU")
	d.Parts = fixture.Parts(t, 16, "x=1-4", "y=5-12", "z=13-16")
	r := fixture.Must(indel.Infer(t.Context(), d, indel.Settings{}))(t)
	var events [][]int
	for _, e := range r.Events {
		events = append(events, e.Sites)
	}
	if !reflect.DeepEqual(events, [][]int{{7, 8, 9}, {13}}) {
		t.Errorf("the events are at %v", events)
	}
	gene := d.Parts.Genes()[1]
	alone := fixture.Must(indel.Infer(t.Context(), d.Cut(gene.Sites), indel.Settings{}))(t)
	if !reflect.DeepEqual(r.Of(gene), alone) {
		t.Errorf("one gene has %+v, and alone %+v", r.Of(gene).Events, alone.Events)
	}
}
