package textio

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Excerpt quotes text for a message, cut short if it is long.
func Excerpt(text string) string {
	const longest = 80
	if len(text) > longest {
		return fmt.Sprintf("%q...", strings.ToValidUTF8(text[:longest], ""))
	}
	return fmt.Sprintf("%q", text)
}

// Count returns a number with its noun.
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.Itoa(n) + " " + many
}

// Printable quotes a user's text if it holds anything that a terminal would act on.
func Printable(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return strconv.Quote(text)
	}
	return text
}

// FirstFew lists some items, and counts the rest.
func FirstFew(items []string) string {
	const shown = 5
	if len(items) > shown {
		items = append(items[:shown:shown], fmt.Sprintf("and %d more", len(items)-shown))
	}
	return strings.Join(items, ", ")
}

// Listed returns a sentence with the first few of some names.
func Listed(what string, all []string) string {
	const shown = 20
	if len(all) == 0 {
		return ""
	}
	var quoted []string
	for _, name := range all[:min(shown, len(all))] {
		quoted = append(quoted, Excerpt(name))
	}
	if len(all) > shown {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(all)-shown))
	}
	return " " + what + ": " + strings.Join(quoted, ", ") + "."
}
