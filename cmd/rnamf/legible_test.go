package main

import (
	"encoding/json"
	"fmt"
	"image"
	"image/png"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
)

// placed is a text as Chromium has laid it out, in pixels from the corner of its figure.
type placed struct {
	Text, Class              string
	Left, Top, Right, Bottom float64
	Points                   float64
	Italics                  string
}

type rendered struct {
	Width, Height float64
	Texts         []placed
	Foreign       int // elements that are no shape
}

// render takes a base by its ink, since bases stand closer than lines of text, and any other text by its whole box.
const render = `{
	const root = new DOMParser().parseFromString(%s, "image/svg+xml").documentElement, pen = document.createElement("canvas").getContext("2d");
	const figure = document.body.appendChild(document.importNode(root, true)), frame = figure.getBoundingClientRect();
	const scale = frame.width / figure.viewBox.baseVal.width;
	const boxOf = text => {
		const box = text.getBoundingClientRect(), size = scale * parseFloat(getComputedStyle(text).fontSize);
		let {left, top, right, bottom} = box;
		if (text.matches(".base") || /^[35]′$/.test(text.textContent)) {
			pen.font = (text.getAttribute("font-weight") ?? "") + " 100px " + figure.getAttribute("font-family");
			const ink = pen.measureText(text.textContent), start = text.getStartPositionOfChar(0).matrixTransform(text.getScreenCTM());
			[left, right] = [-ink.actualBoundingBoxLeft, ink.actualBoundingBoxRight].map(x => start.x + x * size / 100);
			[top, bottom] = [-ink.actualBoundingBoxAscent, ink.actualBoundingBoxDescent].map(y => start.y + y * size / 100);
		}
		return {text: text.textContent, class: text.getAttribute("class") ?? "", points: size * 72 / 96,
			italics: [...text.querySelectorAll("[font-style=italic]")].map(run => run.textContent).join(),
			left: left - frame.left, top: top - frame.top, right: right - frame.left, bottom: bottom - frame.top};
	};
	const result = {width: frame.width, height: frame.height, texts: [...figure.querySelectorAll("text")].map(boxOf),
		foreign: figure.querySelectorAll(":not(g, path, circle, rect, text, tspan, title)").length};
	figure.remove();
	result }`

// faultsInChromium lists the texts that are too small, cut or overlapping.
func (r rendered) faultsInChromium() (faults []string) {
	const rounding = 0.6 // pixels, as Chromium rounds the height of a line
	for i, a := range r.Texts {
		if a.Points < 6 || a.Left < 0 || a.Top < 0 || a.Right > r.Width || a.Bottom > r.Height {
			faults = append(faults, fmt.Sprintf("small or cut: %+v", a))
		}
		for _, b := range r.Texts[:i] {
			if min(a.Right, b.Right) > max(a.Left, b.Left) && min(a.Bottom, b.Bottom)-max(a.Top, b.Top) > rounding {
				faults = append(faults, fmt.Sprintf("overlap: %+v and %+v", a, b))
			}
		}
	}
	return faults
}

// faultsInLibrsvg renders only the texts, half transparent and with a margin. Ink that is darker is an overlap.
func (r rendered) faultsInLibrsvg(t *testing.T, program, svg string) (faults []string) {
	const zoom, margin = 2, 20
	const halfInk = "path, circle, rect { display: none } text, tspan { fill: #000 !important; fill-opacity: 0.5 }"
	size := regexp.MustCompile(`width="[^"]*" height="[^"]*" viewBox="[^"]*"`).FindString(svg)
	wider := fmt.Sprintf(`width="%.0[1]f" height="%.0[2]f" viewBox="-%[3]d -%[3]d %.0[1]f %.0[2]f"`, r.Width+2*margin, r.Height+2*margin, margin)
	write(t, "half.css", halfInk)
	write(t, "wider.svg", strings.Replace(svg, size, wider, 1))
	picture := fixture.Must(png.Decode(strings.NewReader(output(t, program, "-s", "half.css", "-z", fmt.Sprint(zoom), "wider.svg"))))(t)
	pixels := picture.(*image.NRGBA)
	area := func(left, top, right, bottom float64) image.Rectangle {
		return image.Rect(int(zoom*(left+margin)), int(zoom*(top+margin)), int(zoom*(right+margin))+1, int(zoom*(bottom+margin))+1)
	}
	darkest := func(within image.Rectangle) (alpha uint8) {
		for y := within.Min.Y; y < within.Max.Y; y++ {
			for x := within.Min.X; x < within.Max.X; x++ {
				alpha = max(alpha, pixels.NRGBAAt(x, y).A)
			}
		}
		return alpha
	}
	for _, text := range r.Texts {
		if alpha := darkest(area(text.Left, text.Top, text.Right, text.Bottom)); alpha < 60 || alpha > 160 {
			faults = append(faults, fmt.Sprintf("missing or overlapping, with an ink of %d: %+v", alpha, text))
		}
	}
	all, inside := pixels.Bounds(), area(0, 0, r.Width, r.Height)
	for _, outside := range []image.Rectangle{
		image.Rect(0, 0, inside.Min.X, all.Max.Y), image.Rect(inside.Max.X, 0, all.Max.X, all.Max.Y),
		image.Rect(0, 0, all.Max.X, inside.Min.Y), image.Rect(0, inside.Max.Y, all.Max.X, all.Max.Y),
	} {
		if darkest(outside) > 0 {
			faults = append(faults, fmt.Sprint("cut at ", outside))
		}
	}
	return faults
}

// renderers shows figures in Chromium and librsvg.
type renderers struct {
	page
	librsvg string
}

func openRenderers(t *testing.T) renderers {
	librsvg := need(t, "librsvg", []string{"rsvg-convert"}, "--version")
	return renderers{openPage(t), librsvg}
}

func (r renderers) faultsOf(svg string) (rendered, []string) {
	shown := evaluate[rendered](r.page, render, string(fixture.Must(json.Marshal(svg))(r)))
	return shown, append(shown.faultsInChromium(), shown.faultsInLibrsvg(r.T, r.librsvg, svg)...)
}

// legible draws a figure of the folder "out", and returns its texts.
func (r renderers) legible(about, flags string) []placed {
	r.Helper()
	svg := succeed(r.T, "draw out "+flags).stdout
	shown, faults := r.faultsOf(svg)
	if len(faults) > 0 || len(shown.Texts) == 0 || shown.Foreign > 0 || strings.Contains(svg, "paint-order") {
		r.Errorf("%s, %s: %d foreign elements and %d faults: %q", about, flags, shown.Foreign, len(faults), faults[:min(3, len(faults))])
	}
	return shown.Texts
}

func ofClass(class string, texts []placed) []placed {
	return slices.DeleteFunc(slices.Clone(texts), func(p placed) bool { return p.Class != class })
}

func TestBothRenderersSeeWhatIsCutOrOverlaps(t *testing.T) {
	workIn(t, small())
	succeed(t, "infer -o out"+smallInputs)
	r := openRenderers(t)
	svg := succeed(t, "draw out --figure tree").stdout
	for fault, added := range map[string]string{
		"overlap": `<text x="50" y="14">WWWWWW</text><text x="52" y="14">MMMMMM</text>`, "cut": `<text x="630" y="14">WWW</text>`,
	} {
		shown, faults := r.faultsOf(strings.Replace(svg, "</svg>", added+"</svg>", 1))
		inChromium := len(shown.faultsInChromium())
		if inChromium == 0 || len(faults) == inChromium || !strings.Contains(faults[0], fault) || !strings.Contains(faults[len(faults)-1], fault) {
			t.Errorf("a text with the fault %q gives %q", fault, faults)
		}
	}
}

func TestFiguresAreLegibleWithRealHeaders(t *testing.T) {
	species := []string{
		"Escherichia coli", "Escherichia coli", "Vibrio cholerae", "Mycobacterium tuberculosis",
		"Thermoanaerobacterium thermosaccharolyticum", "Bacillus subtilis", "Haemophilus influenzae", "Aquifex aeolicus",
	}
	for source, c := range map[string]struct{ header, accession string }{
		"NCBI":  {"NR_02457%d.1 %s strain U 5/41 16S ribosomal RNA, partial sequence", "NR_02457%d.1"},
		"SILVA": {"AB00144%d.1.1538 Bacteria;Proteobacteria;Gammaproteobacteria;Enterobacterales;Enterobacteriaceae;Genus;%s", "AB00144%d"},
		"Rfam":  {"AE00051%d.1/1919839-1919755 %s", "AE00051%d.1"},
	} {
		files := alone(t, len(species))
		var want []string
		for k, name := range species {
			files["a.fasta"] = swap(files["a.fasta"], fmt.Sprintf(">t%d\n", k+1), ">"+fmt.Sprintf(c.header, k, name)+"\n")
			if k < 2 {
				name += " " + fmt.Sprintf(c.accession, k)
			}
			want = append(want, name)
		}
		workIn(t, files)
		succeed(t, "fit -a a.fasta -s s.dbn --model yu-thorne -o out")
		r := openRenderers(t)
		for _, width := range []string{"170", "85", "50"} {
			r.legible(source, "--width "+width)
			r.legible(source, "--figure ancestor --of coli,Vibrio --width "+width)
			texts := r.legible(source, "--figure tree --width "+width)
			var got []string
			for _, tip := range ofClass("tip", texts) {
				got = append(got, tip.Text)
				if !slices.Contains(species, tip.Italics) {
					t.Errorf("%s: of %q, %q is in italics", source, tip.Text, tip.Italics)
				}
			}
			if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) || len(ofClass("note", texts)) != 5 {
				t.Errorf("%s: the tips are %q, with the supports %v", source, got, ofClass("note", texts))
			}
		}
	}
}

func TestHostileNamesStayTextInFigures(t *testing.T) {
	names := []string{
		hostileName, `"/><script>alert(1)</script>`, "]]>&amp;&#60;<!--", "`rnamf x`${1}", strings.Repeat("W", 150), "Ωμέγα_Ångström",
	}
	fasta, newick := "", ""
	for k, name := range names {
		fasta += fmt.Sprintf(">%s\nGGC%sAAGCC\n", name, "ACGUAC"[k:k+1])
		newick += ",'" + name + "':0.1"
	}
	workIn(t, map[string]string{"<b>&.fasta": fasta, "t.nwk": "((" + newick[1:] + ")'<i>':0.1);", "s.dbn": "(((...)))"})
	succeed(t, "infer -t t.nwk -s s.dbn -a <b>&.fasta -o out --number-by", names[2])
	r := openRenderers(t)
	tips := ofClass("tip", r.legible("hostile", "--figure tree --nodes names"))
	for k, name := range names {
		if tips[k].Text != name {
			t.Errorf("%q is shown as %q", name, tips[k].Text)
		}
	}
	for _, flags := range []string{"--figure structure", "--figure ancestor --of <i> --width 60"} {
		if texts := r.legible("hostile", flags); !strings.HasPrefix(texts[0].Text, "<b>&: ") {
			t.Errorf("the title is %q", texts[0].Text)
		}
	}
}

func TestFiguresOfRealFamiliesAreLegible(t *testing.T) {
	inputs := realFamilies(t)
	workIn(t, nil)
	var r renderers
	for i, input := range inputs {
		line := []string{"-a", input}
		if seeds := fixture.Must(filepath.Glob(strings.TrimSuffix(input, "sto") + "seed_tree"))(t); seeds != nil {
			line = append(line, "--prune", "-t", seeds[0])
		}
		succeed(t, "infer --params rfam --only report.html --force -o out", line...)
		if i == 0 {
			r = openRenderers(t)
		}
		r.legible(filepath.Base(input), "--figure structure")
		r.legible(filepath.Base(input), "--figure ancestor")
		var s struct{ Tips int }
		tips := ofClass("tip", r.legible(filepath.Base(input), "--figure tree"))
		if err := json.Unmarshal([]byte(read(t, "out/summary.json")), &s); err != nil || len(tips) != s.Tips {
			t.Errorf("%s: %d of %d tips have a label: %v", input, len(tips), s.Tips, err)
		}
	}
}
