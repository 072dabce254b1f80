package msa

import "strings"

// confidenceSymbols are those of Stockholm's PP lines, as HMMER and Infernal write them: tenths, and * for 0.95 or more.
const confidenceSymbols = "0123456789*"

// ConfidenceSymbol returns what a PP line of Stockholm has for a probability.
func ConfidenceSymbol(probability float64) byte {
	return confidenceSymbols[int(10*min(1, max(0, probability))+0.5)]
}

// parseConfidence reads a PP_cons line. A column that it says nothing of is taken to be right.
func parseConfidence(line string) (confidence []float64) {
	for _, symbol := range []byte(line) {
		tenths := strings.IndexByte(confidenceSymbols, symbol)
		if tenths < 0 {
			tenths = 10
		}
		confidence = append(confidence, float64(tenths)/10)
	}
	return confidence
}
