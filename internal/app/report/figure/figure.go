// Package figure draws trees and molecules as SVG. The code that draws is JavaScript that needs no browser: a page holds
// it, and Draw runs it in an embedded engine, so that both give the same figure.
package figure

import (
	"context"
	"embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dop251/goja"
)

// Scripts has them all, in the folder scripts.
//
//go:embed scripts
var Scripts embed.FS

// The scripts that each kind of figure needs, in their order. All need the first list.
var (
	CommonScripts    = []string{"numbers.js", "text.js", "shapes.js", "key.js", "paper.js"}
	TreeScripts      = []string{"nodes.js", "treenotes.js", "tree.js", "treeviews.js"}
	StructureScripts = []string{
		"sites.js", "loops.js", "clashes.js", "layout.js", "labels.js", "drawing.js", "arcs.js", "consensus.js", "molecule.js", "structure.js",
	}
)

// Kind is what a figure shows.
type Kind string

// The kinds.
const (
	OfStructure Kind = "structure"
	OfTree      Kind = "tree"
	OfAncestor  Kind = "ancestor"
)

// Request says what to draw.
type Request struct {
	Kind    Kind    `json:"figure"`
	Node    int     `json:"node"`   // the ancestor, or the top of the clade
	Colours string  `json:"colors"` // empty for the default, as is the next
	Notes   string  `json:"notes"`  // at the nodes of a tree
	Labels  string  `json:"labels"` // of its tips: species, both or names
	Range   *[2]int `json:"range"`  // the first and the last site of a molecule; nil for all
	Width   float64 `json:"width"`  // in mm
}

// Drawing is a figure as a file.
type Drawing struct {
	SVG           string
	Width, Height float64 // in mm; wider than was asked if the letters would else be too small
	Remark        string  // on anything else that is not as was asked
}

// ChoiceError refuses colours or notes that the data do not allow.
type ChoiceError struct {
	IsOfNotes bool
	Given     string
	Allowed   []string
}

func (e ChoiceError) Error() string {
	return fmt.Sprintf("%q is no choice for this figure of these results; choose %s", e.Given, strings.Join(e.Allowed, " or "))
}

// Draw needs data that have the part which the figure shows.
func Draw(ctx context.Context, data Data, request Request) (Drawing, error) {
	vm := goja.New()
	defer context.AfterFunc(ctx, func() { vm.Interrupt(ctx.Err()) })()
	if err := load(vm, data.onlyFor(request), request.Kind); err != nil {
		return Drawing{}, err
	}
	allowed, err := call[struct{ Colors, Notes []string }](vm, "choicesFor", request)
	if err == nil {
		err = errors.Join(settle(&request.Colours, allowed.Colors, false), settle(&request.Notes, allowed.Notes, true))
	}
	if err != nil {
		return Drawing{}, err
	}
	return call[Drawing](vm, "fileFor", request)
}

// settle checks a choice, or makes the default one.
func settle(choice *string, allowed []string, isOfNotes bool) error {
	switch {
	case *choice == "" && len(allowed) > 0:
		*choice = allowed[0]
	case *choice != "" && !slices.Contains(allowed, *choice):
		return ChoiceError{isOfNotes, *choice, allowed}
	}
	return nil
}

// load gives the engine the data, and the scripts that a kind of figure needs.
func load(vm *goja.Runtime, data Data, kind Kind) error {
	scripts := slices.Concat(CommonScripts, []string{"request.js"})
	if kind != OfStructure {
		scripts = append(scripts, TreeScripts...)
	}
	if kind != OfTree {
		scripts = append(scripts, StructureScripts...)
	}
	text, err := json.Marshal(data)
	if err == nil {
		err = errors.Join(vm.Set("dataText", string(text)), vm.Set("atob", atob))
	}
	if err == nil {
		_, err = vm.RunString("const data = JSON.parse(dataText)")
	}
	for _, name := range scripts {
		var script []byte
		if err == nil {
			script, err = Scripts.ReadFile("scripts/" + name)
		}
		if err == nil {
			_, err = vm.RunScript(name, `"use strict";`+string(script))
		}
	}
	return err
}

// onlyFor leaves out what the engine would take long to read, and not use.
func (d Data) onlyFor(request Request) Data {
	switch request.Kind {
	case OfStructure:
		d.Tree = nil
		return d
	case OfTree:
		d.Structure = nil
	}
	lean := *d.Tree
	lean.Nodes = slices.Clone(d.Nodes)
	for i := range lean.Nodes {
		if isDrawn := request.Kind == OfAncestor && (i == request.Node || i == d.Nodes[request.Node].Parent); !isDrawn {
			n := &lean.Nodes[i]
			n.Sequence, n.Sureness, n.Unread = "", nil, nil
		}
	}
	d.Tree = &lean
	return d
}

// atob is the one function of a browser that the scripts use. It gives a character for each byte.
func atob(text string) (string, error) {
	decoded, err := base64.StdEncoding.DecodeString(text)
	characters := make([]rune, len(decoded))
	for i, b := range decoded {
		characters[i] = rune(b)
	}
	return string(characters), err
}

// call passes a request to a function of request.js.
func call[T any](vm *goja.Runtime, function string, request Request) (result T, err error) {
	text, err := json.Marshal(request)
	if err != nil {
		return result, err
	}
	value, err := vm.RunString(fmt.Sprintf("JSON.stringify(%s(%s))", function, text))
	if err != nil {
		return result, err
	}
	return result, json.Unmarshal([]byte(value.String()), &result)
}
