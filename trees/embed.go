// Package trees embeds the trees of the examples in package alignments.
package trees

import "embed"

// Files holds NAME.nwk for each example.
//
//go:embed *.nwk
var Files embed.FS
