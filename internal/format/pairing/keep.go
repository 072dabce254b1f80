package pairing

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

var keptLine = regexp.MustCompile(`^[.xX()\[\]{}<>&]+$`)

// ReadKept reads a constraint in ViennaRNA's notation: brackets for pairs, x for a site that stays unpaired, and . for one
// that is free. It may be wrapped, and may follow a FASTA header and a sequence.
func ReadKept(text string) (partners, unpaired []int, err error) {
	symbols := ""
	for number, line := range strings.Split(text, "\n") {
		line = WithoutEnergy(strings.TrimSpace(line))
		isHeader := strings.HasPrefix(line, "#") || strings.HasPrefix(line, ">") && symbols == ""
		isSequence := symbols == "" && strings.ContainsAny(line, "ACGUTNacgutn") && sequenceLine.MatchString(line)
		switch {
		case line == "" || isHeader || isSequence:
		case strings.Contains(line, "|"):
			return nil, nil, fmt.Errorf("line %d: | for a site with any partner is not supported; give the pair in brackets, or write a dot", number+1)
		case keptLine.MatchString(line):
			symbols += line
		default:
			return nil, nil, fmt.Errorf("line %d has other symbols than brackets for pairs, x for unpaired and . for free; correct it", number+1)
		}
	}
	if symbols == "" {
		return nil, nil, errors.New("the file holds nothing to keep; give a line such as ..((((xxxx))))")
	}
	for site, symbol := range symbols {
		if symbol == 'x' || symbol == 'X' {
			unpaired = append(unpaired, site)
		}
	}
	partners, err = parse(strings.NewReplacer("x", ".", "X", ".").Replace(symbols))
	if err != nil && strings.ContainsAny(symbols, "<>") {
		err = fmt.Errorf("%w Here < and > are brackets too", err)
	}
	return partners, unpaired, err
}
