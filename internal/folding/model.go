package folding

import (
	_ "embed"
	"encoding/binary"
	"math"
	"slices"
	"sync"
)

// Field scores structures by the mean of several networks. They are learned apart, so their errors partly cancel.
type Field []Weights

// Model is all that was learned. Its two fields have equally many networks.
type Model struct{ Nested, Knots Field }

// modelFile was estimated from the seed alignments of Rfam 14 (Kalvari et al., the Rfam team and its contributors; CC0).
//
//go:embed model.bin
var modelFile []byte

// Learned returns the model that `rnamf-study learn-fold` wrote.
var Learned = sync.OnceValue(func() *Model { return decodeModel(modelFile) })

const bytesEach = 4

// Encode returns the weights of each network in turn, as little-endian numbers of 32 bits.
func (m *Model) Encode() (data []byte) {
	for _, w := range slices.Concat(m.Nested, m.Knots) {
		for _, weight := range w {
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(weight)))
		}
	}
	return data
}

func decodeModel(data []byte) *Model {
	all := make(Weights, len(data)/bytesEach)
	for k := range all {
		all[k] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[bytesEach*k:])))
	}
	networks := slices.Collect(slices.Chunk(all, weightCount))
	return &Model{Nested: networks[:len(networks)/2], Knots: networks[len(networks)/2:]}
}
