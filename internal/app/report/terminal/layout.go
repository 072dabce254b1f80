// Package terminal lays out the text that a command prints, of a run or of a folder of results.
package terminal

import (
	"fmt"
	"slices"
	"strings"

	"rnamf/internal/app/report/folder"
	"rnamf/internal/format/textio"
)

// rowsShown is the most rows in a table of the terminal report.
const rowsShown = 20

func lines(all []string) string { return strings.Join(all, "\n") + "\n" }

// inFull sets the statistics below the findings.
func inFull(findings, statistics []string) string {
	text := ""
	for _, sentence := range slices.Concat(findings, []string{""}, statistics) {
		text += textio.Printable(sentence) + "\n"
	}
	return text
}

// columns lines up rows of cells.
func columns(rows [][]string) string {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], len([]rune(cell)))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		line := ""
		for i, cell := range row {
			line += fmt.Sprintf("  %-*s", widths[i], cell)
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return text.String()
}

func heading(title string, total int, file string) string {
	if total > rowsShown {
		title += fmt.Sprintf(" (%d of %d; %s has all)", rowsShown, total, file)
	}
	return "\n" + title + ":\n"
}

func firstRows(title, file string, all []folder.Row, header ...string) string {
	rows := [][]string{header}
	for _, r := range all[:min(rowsShown, len(all))] {
		var cells []string
		for _, column := range header {
			cells = append(cells, r.Text(column))
		}
		rows = append(rows, cells)
	}
	return heading(title, len(all), file) + columns(rows)
}

func warningsText(f *folder.Folder) (text string) {
	for _, w := range f.Warnings {
		text += "Warning: " + textio.Printable(w) + "\n"
	}
	for _, note := range f.Notes {
		text += note + "\n"
	}
	return text
}

func lackingText(f *folder.Folder) string {
	if len(f.Lacking) == 0 {
		return ""
	}
	return "\nMore could be shown from files that the folder lacks: " + strings.Join(f.Lacking, ", ") + ".\n"
}
