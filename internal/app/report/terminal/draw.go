package terminal

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rnamf/internal/app/report"
	"rnamf/internal/app/report/figure"
	"rnamf/internal/app/report/folder"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
)

// Wish asks for a figure in a user's words.
type Wish struct {
	figure.Request
	Of     string // names, with commas between; empty for the root
	Gene   string // empty for all columns
	Domain string // a stem's name or a range of columns; empty for all
}

// Figure is an answer from a folder of results.
type Figure struct {
	SVG      string
	Warnings string
	Notes    string
}

// FolderFigure draws what a folder's page would save, as far as its files allow.
func FolderFigure(ctx context.Context, dir fs.FS, wish Wish) (Figure, error) {
	f, err := folder.Open(dir)
	if err != nil {
		return Figure{}, err
	}
	if kinds := figuresOf(f.Command); !slices.Contains(kinds, wish.Kind) {
		return Figure{}, noSuchFigure(f.Command, wish.Kind)
	}
	data, err := wish.settle(f)
	if err != nil {
		return Figure{}, err
	}
	drawing, err := figure.Draw(ctx, data, wish.Request)
	if refused, isRefused := errors.AsType[figure.ChoiceError](err); isRefused && refused.IsOfNotes {
		err = fmt.Errorf("--nodes: %w", refused)
	} else if isRefused {
		err = fmt.Errorf("--colour: %w", refused)
	}
	return Figure{drawing.SVG, warningsText(f), wish.notesOn(drawing)}, err
}

// figuresOf lists first the one that the page opens on.
func figuresOf(command report.Command) []figure.Kind {
	switch {
	case command.HasAncestors():
		return []figure.Kind{figure.OfStructure, figure.OfTree, figure.OfAncestor}
	case command == report.CommandTree:
		return []figure.Kind{figure.OfTree}
	case command == report.CommandFold || command == report.CommandSupport:
		return []figure.Kind{figure.OfStructure}
	}
	return nil
}

// UsualFigure returns the kind that a folder's page opens on. Any fault of the folder is left for FolderFigure to tell.
func UsualFigure(dir fs.FS) figure.Kind {
	if f, err := folder.Open(dir); err == nil && figuresOf(f.Command) != nil {
		return figuresOf(f.Command)[0]
	}
	return figure.OfStructure
}

func noSuchFigure(command report.Command, kind figure.Kind) error {
	mend := "give a folder of fit, which has all three"
	if kinds := figuresOf(command); kinds != nil {
		mend = "pass --figure " + string(kinds[0]) + ", or " + mend
	}
	return fmt.Errorf("a folder of %s has no %s to draw; %s", command, kind, mend)
}

// settle turns the names of a wish into a node and sites, and returns the data for it.
func (w *Wish) settle(f *folder.Folder) (data figure.Data, err error) {
	var gene rnamodel.Gene
	if w.Gene != "" {
		gene = f.Gene(w.Gene)
	}
	if f.IsSound() {
		data = f.FigureData(gene)
	}
	hasTree, hasStructure := data.Tree != nil && len(data.Nodes) > 0, data.Structure != nil
	if err := f.Fault((hasTree || w.Kind == figure.OfStructure) && (hasStructure || w.Kind == figure.OfTree)); err != nil {
		return data, err
	}
	if w.Kind != figure.OfStructure {
		err = w.findNode(f, data.Nodes, gene)
	}
	if w.Kind != figure.OfTree && data.HasGenes {
		f.Warnings = append(f.Warnings, allGenes(f))
	}
	if err == nil && w.Domain != "" {
		err = w.findRange(data)
	}
	return data, err
}

func (w *Wish) findNode(f *folder.Folder, nodes []figure.Node, gene rnamodel.Gene) error {
	t := f.TreeOf(nodes)
	if t != nil && w.Of != "" {
		clade := f.Clade(t, "--of", w.Of)
		w.Node = clade.Node
		if t.Nodes[w.Node].IsTip() {
			return isATip(t, clade)
		}
	}
	if f.IsSound() && w.Kind == figure.OfAncestor {
		f.AddMolecule(nodes, w.Node, gene)
	}
	if err := f.Fault(w.Kind == figure.OfTree || nodes[w.Node].Sequence != ""); err != nil {
		return err
	}
	if w.Kind == figure.OfAncestor && strings.Trim(nodes[w.Node].Sequence, "-") == "" {
		return fmt.Errorf("%s has no base to draw; choose another with --of", nodes[w.Node].Label)
	}
	return nil
}

var columnRange = regexp.MustCompile(`^(\d{1,9}) *[-–] *(\d{1,9})$`)

func (w *Wish) findRange(data figure.Data) error {
	var stems []string
	for _, stem := range data.Stems {
		stems = append(stems, stem.Name)
		if strings.EqualFold(stem.Name, strings.TrimRight(w.Domain, "abcdefghijklmnopqrstuvwxyz")) {
			w.Range = &stem.Outer
		}
	}
	if ends := columnRange.FindStringSubmatch(w.Domain); ends != nil {
		first, _ := strconv.Atoi(ends[1]) // they are digits
		last, _ := strconv.Atoi(ends[2])
		w.Range = &[2]int{first - 1, last - 1}
	}
	if w.Range == nil || w.Range[0] < 0 || w.Range[0] > w.Range[1] || w.Range[1] >= len(data.Letters) {
		mend := fmt.Sprintf("columns within 1-%d", len(data.Letters))
		if stems != nil {
			mend += ", or a stem from P1 to " + stems[len(stems)-1]
		}
		return fmt.Errorf("--domain: there is no %s; give %s", textio.Excerpt(w.Domain), mend)
	}
	drawn := data.Letters
	if w.Kind == figure.OfAncestor {
		drawn = data.Nodes[w.Node].Sequence
	}
	if strings.Trim(drawn[min(w.Range[0], len(drawn)):min(w.Range[1]+1, len(drawn))], "-") == "" {
		return fmt.Errorf("--domain: the molecule has no base in %s; choose another part", textio.Excerpt(w.Domain))
	}
	return nil
}

// notesOn says where a drawing is not what was asked for, or would not fit a page.
func (w *Wish) notesOn(d figure.Drawing) (text string) {
	const slack, tallest = 0.5, 250 // mm
	if d.Remark != "" {
		text = "Note: " + d.Remark + "\n"
	}
	if d.Width <= w.Width+slack && d.Height <= max(tallest, 1.5*w.Width) {
		return text
	}
	mend := "a part with --domain"
	if w.Kind == figure.OfTree {
		mend = "a clade with --of"
	}
	return text + fmt.Sprintf("Note: The figure has grown to %.0f by %.0f mm, so that no letter is under 6 points. For less, choose %s.\n",
		d.Width, d.Height, mend)
}
