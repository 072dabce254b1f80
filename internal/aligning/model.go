// Package aligning aligns RNA sequences, with their structure in mind. docs/aligning.md gives the method.
//
// Each two sequences are aligned in rounds, each a conditional random field that gives every match a probability. The
// first round sees the bases, and how each sequence folds alone. Later ones also see the round before: what third
// sequences say of a match, as in ProbCons (Do et al. 2005), and whether the partners of two bases are matched too.
package aligning

import (
	"bytes"
	_ "embed"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"sync"

	"rnamf/internal/folding"
	"rnamf/internal/numeric/perceptron"
	"rnamf/internal/solver/lattice"
)

// LaterRounds is how many follow the first.
const LaterRounds = 2

// The first round's network describes a site, and a later round's scores a candidate in each role.
var (
	SiteShape      = perceptron.Shape{siteFeatureCount, 32, SiteOutputs}
	CandidateShape = perceptron.Shape{FeatureCount, 32, 16, Roles}
)

// The outputs of both networks start with a score for each role of a match.
const (
	Match = iota
	Enter
	Leave
	Roles
)

// Round is the scores of gaps, and then the weights of a network.
type Round []float64

// NewRound has zeros for a network of the given shape.
func NewRound(shape perceptron.Shape) Round { return make(Round, lattice.GapScores+shape.Weights()) }

// Gaps returns a view.
func (r Round) Gaps() *lattice.Gaps { return (*lattice.Gaps)(r) }

// Network returns a view.
func (r Round) Network() []float64 { return r[lattice.GapScores:] }

// Model is all that was learned.
type Model struct {
	Alone       folding.Weights // for one sequence alone
	First       Round
	Later       [LaterRounds]Round
	Calibration Calibration
}

// NewModel has only zeros.
func NewModel() *Model {
	m := &Model{Alone: make(folding.Weights, folding.WeightCount), First: NewRound(SiteShape)}
	for r := range m.Later {
		m.Later[r] = NewRound(CandidateShape)
	}
	return m
}

func (m *Model) parts() [][]float64 {
	parts := [][]float64{m.Alone, m.First}
	for _, r := range m.Later {
		parts = append(parts, r)
	}
	return append(parts, m.Calibration.OfCore[:], m.Calibration.OfPlaced[:])
}

// modelFile was estimated from the seed alignments of Rfam 14 (Kalvari et al., the Rfam team and its contributors; CC0).
//
//go:embed model.bin
var modelFile []byte

// Learned returns the model that `rnamf-study learn-align` wrote.
var Learned = sync.OnceValue(func() *Model {
	m, err := decodeModel(modelFile)
	if err != nil {
		panic(err) // the file is part of the program, and a test reads it
	}
	return m
})

// A model's file starts with this line. The weights follow, as little-endian numbers of 32 bits.
const (
	header        = "rnamf align model, format %d: %d weights, crc32 %08x\n"
	formatVersion = 1
	bytesEach     = 4
)

// Encode returns the model's file.
func (m *Model) Encode() []byte {
	var body []byte
	for _, weight := range slices.Concat(m.parts()...) {
		body = binary.LittleEndian.AppendUint32(body, math.Float32bits(float32(weight)))
	}
	return append(headerOf(body), body...)
}

func headerOf(body []byte) []byte {
	return fmt.Appendf(nil, header, formatVersion, len(body)/bytesEach, crc32.ChecksumIEEE(body))
}

func decodeModel(data []byte) (*Model, error) {
	m := NewModel()
	_, body, _ := bytes.Cut(data, []byte("\n"))
	if !bytes.HasPrefix(data, headerOf(body)) || len(body) != bytesEach*len(slices.Concat(m.parts()...)) {
		return nil, errors.New("model.bin is damaged, or of another format; write it again with `rnamf-study learn-align`")
	}
	for _, part := range m.parts() {
		for k := range part {
			part[k] = float64(math.Float32frombits(binary.LittleEndian.Uint32(body)))
			body = body[bytesEach:]
		}
	}
	return m, nil
}
