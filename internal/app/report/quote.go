package report

import "strings"

// IsFormula reports whether a spreadsheet would work text out, in place of showing it. A lone sign is safe.
func IsFormula(text string) bool {
	text = strings.TrimLeft(text, " \t\r\n")
	return len(text) > 1 && strings.ContainsAny(text[:1], "=+-@")
}

// Quote makes users' text one cell, by the rules of CSV. A leading # is quoted too, as scripts skip comments.
func (o Output) Quote(text string) string {
	if o.GuardNames && IsFormula(text) {
		text = "'" + text
	}
	if strings.ContainsAny(text, "\t\n\r\"") || strings.HasPrefix(text, "#") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// Unguard takes off the apostrophe that guards a name.
func Unguard(cell string) string {
	if name, guarded := strings.CutPrefix(cell, "'"); guarded && IsFormula(name) {
		return name
	}
	return cell
}
