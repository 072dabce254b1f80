package msa

import (
	"fmt"
	"strings"

	"rnamf/internal/format/pairing"
	"rnamf/internal/format/textio"
)

func parseClustal(lines []string) (*Alignment, error) {
	var b blocks
	pastHeader := false
	for i, line := range lines {
		fields := strings.Fields(line)
		switch {
		case !pastHeader:
			pastHeader = line != ""
		case line == "//" && strings.Join(lines[i+1:], "") == "": // some programs end the file so
		case strings.Trim(line, "*:. \t") == "":
			b.endBlock()
		case line[0] == '#': // LocARNA's anchors and constraints
		case len(fields) > 1 && strings.EqualFold(fields[0], "alifold") && pairing.IsBare(fields[1]):
			b.Structure += fields[1]
		case len(fields) == 2 || len(fields) == 3 && strings.Trim(fields[2], "0123456789") == "":
			b.add(fields[0], fields[1])
		default:
			return nil, fmt.Errorf("line %d: %s is not a name followed by a sequence; mend or remove the line", i+1, textio.Excerpt(line))
		}
	}
	return b.alignment(), nil
}
