// Package alignments embeds the example alignments and structures. README.md gives their sources.
package alignments

import "embed"

// Files holds NAME.fasta and NAME.dbn for each example.
//
//go:embed *.fasta *.dbn
var Files embed.FS
