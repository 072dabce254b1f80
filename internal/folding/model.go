package folding

import (
	"bytes"
	_ "embed"
	"encoding/binary"
	"fmt"
	"hash/crc32"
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
var Learned = sync.OnceValue(func() *Model {
	m, err := decodeModel(modelFile)
	if err != nil {
		panic(err) // the file is part of the program, and a test reads it
	}
	return m
})

// A model's file starts with this line. The weights of each network follow, as little-endian numbers of 32 bits.
const (
	header        = "rnamf fold model, format %d: 2 fields of %d networks of %d weights, crc32 %08x\n"
	formatVersion = 1
	bytesEach     = 4
)

// Encode returns the model's file.
func (m *Model) Encode() []byte {
	var body []byte
	for _, w := range slices.Concat(m.Nested, m.Knots) {
		for _, weight := range w {
			body = binary.LittleEndian.AppendUint32(body, math.Float32bits(float32(weight)))
		}
	}
	return append(fmt.Appendf(nil, header, formatVersion, len(m.Nested), WeightCount, crc32.ChecksumIEEE(body)), body...)
}

func decodeModel(data []byte) (*Model, error) {
	const mend = "write it again with `rnamf-study learn-fold`"
	var version, networks, weights int
	var checksum uint32
	line, body, _ := bytes.Cut(data, []byte("\n"))
	_, err := fmt.Sscanf(string(line)+"\n", header, &version, &networks, &weights, &checksum)
	switch {
	case err != nil || version != formatVersion:
		return nil, fmt.Errorf("model.bin has no header of format %d; %s", formatVersion, mend)
	case weights != WeightCount:
		return nil, fmt.Errorf("model.bin has networks of %d weights, where %d are needed; %s", weights, WeightCount, mend)
	case len(body) != 2*networks*weights*bytesEach || crc32.ChecksumIEEE(body) != checksum:
		return nil, fmt.Errorf("model.bin is damaged; %s", mend)
	}
	all := make(Weights, len(body)/bytesEach)
	for k := range all {
		all[k] = float64(math.Float32frombits(binary.LittleEndian.Uint32(body[bytesEach*k:])))
	}
	each := slices.Collect(slices.Chunk(all, WeightCount))
	return &Model{Nested: each[:networks], Knots: each[networks:]}, nil
}
