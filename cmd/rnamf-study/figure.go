package main

import (
	"bytes"
	"image/color"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// colors are those of Okabe and Ito, which colour-blind readers can tell apart.
var colors = []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {0, 0, 0, 255}}

type style int

const (
	solid style = iota
	dashed
	dots
	joinedDots
)

// panel is one plot of a figure.
type panel struct{ *plot.Plot }

func newPanel(title, x, y string) panel {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text, p.Legend.Top, p.Legend.TextStyle.Font.Size = title, x, y, true, 10
	return panel{p}
}

func (p panel) logLog() panel {
	p.X.Scale, p.Y.Scale, p.X.Tick.Marker, p.Y.Tick.Marker = plot.LogScale{}, plot.LogScale{}, plot.LogTicks{Prec: -1}, plot.LogTicks{Prec: -1}
	return p
}

func (p panel) add(name string, color int, s style, points plotter.XYs) {
	line, marks, err := plotter.NewLinePoints(points)
	check(err)
	line.Color, line.Width, marks.Color, marks.Shape, marks.Radius = colors[color], 1.5, colors[color], draw.CircleGlyph{}, 2
	var legend plot.Thumbnailer = line
	if s == dashed {
		line.Dashes = []vg.Length{5, 3}
	}
	if s != dots {
		p.Add(line)
	}
	if s == dots || s == joinedDots {
		p.Add(marks)
		legend = marks
	}
	if name != "" {
		p.Legend.Add(name, legend)
	}
}

func sampled(xs []float64, f func(x float64) float64) (points plotter.XYs) {
	for _, x := range xs {
		points = append(points, plotter.XY{X: x, Y: f(x)})
	}
	return points
}

func save(c *cli.Context, name string, perRow int, panels ...panel) {
	tiles := draw.Tiles{Rows: len(panels) / perRow, Cols: perRow, PadX: 14, PadY: 10, PadTop: 4, PadBottom: 4, PadLeft: 4, PadRight: 10}
	image := vgimg.New(vg.Length(perRow)*270, vg.Length(tiles.Rows)*230)
	for i, p := range panels {
		p.Draw(tiles.At(draw.New(image), i%perRow, i/perRow))
	}
	var png bytes.Buffer
	must(vgimg.PngCanvas{Canvas: image}.WriteTo(&png))
	check(os.MkdirAll(c.String("out"), 0o777))
	check(os.WriteFile(filepath.Join(c.String("out"), name+".png"), png.Bytes(), 0o666))
}
