package main

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"rnamf/internal/app/report"
)

var needsNoQuotes = regexp.MustCompile(`^[\w./:=+,-]+$`).MatchString

// shellPath is a path as one word of a command.
func shellPath(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	if needsNoQuotes(filepath.ToSlash(path)) {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}

// nextCommand returns one to try on a folder of results, or nothing if its files allow none.
func (s *session) nextCommand(record *report.Record, dir string) string {
	has := func(names ...string) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(record.FileNames, name) })
	}
	in := func(name string) string { return shellPath(s.out.Join(name)) }
	draw := func(figure string) string {
		return "rnamf draw " + shellPath(dir) + " --figure " + figure + " > " + in(figure+".svg")
	}
	beside := shellPath(filepath.Clean(dir) + "-fit")
	switch command := record.Command; {
	case command == report.CommandAlign && has("alignment.sto"):
		return "rnamf fit -a " + in("alignment.sto") + " --midpoint -o " + beside
	case command == report.CommandSimulate && has("alignment.fasta", "tree.nwk", "structure.dbn"):
		return "rnamf fit -a " + in("alignment.fasta") + " -t " + in("tree.nwk") + " -s " + in("structure.dbn") + " -o " + beside
	case command == report.CommandAlign:
		return ""
	case has(report.PageName) && (command == report.CommandTree || len(record.Pages) > 0):
		return draw("tree")
	case has(report.PageName):
		return draw("structure")
	case record.Findings != nil:
		return "rnamf report " + shellPath(dir)
	}
	return ""
}
