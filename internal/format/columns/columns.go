// Package columns reads, writes and picks sets of an alignment's columns. People count them from 1, and sites from 0.
package columns

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rnamf/internal/format/textio"
)

// firstRange is as in NEXUS, where a dot is the last column. RAxML also takes a slash before the step.
var firstRange = regexp.MustCompile(`^(\d+|\.)(?:\s*[-–]\s*(\d+|\.))?(?:\s*[\\/]\s*(\d+))?(?:[\s,]+|$)`)

// Parse returns the ascending sites of a list such as "1-100, 200-500\3". It also reports whether any range has the
// step of a codon.
func Parse(list string, columns int) (sites []int, hasCodons bool, err error) {
	const codon = 3
	rest := strings.Trim(list, " \t\n,")
	if rest == "" {
		return nil, false, fmt.Errorf("there are no columns; give ranges such as 1-100, 200-500")
	}
	isListed := make([]bool, columns)
	for rest != "" {
		match := firstRange.FindStringSubmatch(rest)
		if match == nil {
			return nil, false, fmt.Errorf(`%s is no range of columns; write one as 200-500, or as 200-500\3 for every third`,
				textio.Excerpt(rest))
		}
		first := number(match[1], 0, columns)
		last, step := number(match[2], first, columns), number(match[3], 1, columns)
		if first < 1 || first > last || last > columns || step < 1 {
			return nil, false, fmt.Errorf("%s does not run upward within the columns 1 to %d; correct it",
				textio.Excerpt(strings.Trim(match[0], " \t\n,")), columns)
		}
		for site := first - 1; site < last; site += step {
			isListed[site] = true
		}
		hasCodons = hasCodons || step == codon
		rest = rest[len(match[0]):]
	}
	return Where(columns, func(site int) bool { return isListed[site] }), hasCodons, nil
}

// number gives one past the last column for any that is too large.
func number(text string, ifEmpty, columns int) int {
	n, err := strconv.Atoi(text)
	switch {
	case text == "":
		return ifEmpty
	case text == ".":
		return columns
	case err != nil:
		return columns + 1
	}
	return min(n, max(columns, 3)+1)
}

// Where returns the ascending sites that pass a test.
func Where(columns int, passes func(site int) bool) (sites []int) {
	for site := range columns {
		if passes(site) {
			sites = append(sites, site)
		}
	}
	return sites
}

// Ranges returns ascending sites as Parse reads them, one range in each text.
func Ranges(sites []int) (ranges []string) {
	const fewestStepped = 3
	for len(sites) > 0 {
		run := 1
		for run < len(sites) && sites[run]-sites[run-1] == sites[1]-sites[0] {
			run++
		}
		switch {
		case run > 1 && sites[1]-sites[0] == 1:
			ranges = append(ranges, fmt.Sprintf("%d-%d", sites[0]+1, sites[run-1]+1))
		case run >= fewestStepped:
			ranges = append(ranges, fmt.Sprintf(`%d-%d\%d`, sites[0]+1, sites[run-1]+1, sites[1]-sites[0]))
		default:
			run = 1
			ranges = append(ranges, strconv.Itoa(sites[0]+1))
		}
		sites = sites[run:]
	}
	return ranges
}

// Of returns what a row has at some sites, or nil if it is nil.
func Of[Row ~[]T, T any](row Row, sites []int) Row {
	if row == nil {
		return nil
	}
	picked := make(Row, len(sites))
	for k, site := range sites {
		picked[k] = row[site]
	}
	return picked
}

// Ranks returns the places among some ascending sites of those of a list that are among them.
func Ranks(list, sites []int) (ranks []int) {
	for _, site := range list {
		if rank, isAmong := slices.BinarySearch(sites, site); isAmong {
			ranks = append(ranks, rank)
		}
	}
	return ranks
}
