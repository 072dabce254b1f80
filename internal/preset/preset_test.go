package preset_test

import (
	"os"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/load"
	"rnamf/internal/preset"
	"rnamf/rnamodel"
)

func TestAChoiceGivesItsParameters(t *testing.T) {
	t.Chdir(t.TempDir())
	adenines := fixture.OnTips(t, "(a,b);", "(........)", "GAAAAAAAAC", "GAAAAAAAAU")
	read := func(c preset.Choice) rnamodel.Params { return fixture.Must(c.Read(&load.Log{}))(t).For(adenines) }
	if p := read(preset.Choice{Name: "rfam", Stacking: new(0.4)}); p.Stem.S != 0.4 || p.Loop.Freqs[0] < 0.5 {
		t.Errorf("Rfam's parameters do not follow the family, or lose their s: %+v", p)
	}
	own := fixture.RichParams()
	if p := read(preset.Choice{Value: &own, Kappa: new(7.0)}); p.Loop.Exchange[1] != 7 || p.Loop.Rate != 0.7 || own.Loop.Exchange[1] == 7 {
		t.Errorf("a value with another kappa gives %+v, and becomes %+v", p, own)
	}
	if err := os.WriteFile("cohn", []byte(`{"format_version": 1, "stem": {"s": 0.125}}`), 0o600); err != nil {
		t.Fatal(err)
	}
	if p := read(preset.Choice{Name: "cohn"}); p.Stem.S != 0.125 {
		t.Errorf("a built-in name wins over a file: %+v", p)
	}
	for _, bad := range []preset.Choice{{Name: "absent"}, {Name: "rfam", Value: &own}, {Stacking: new(-1.0)}, {Value: &rnamodel.Params{}}} {
		if _, err := bad.Read(&load.Log{}); err == nil {
			t.Errorf("%+v is taken", bad)
		}
	}
}
