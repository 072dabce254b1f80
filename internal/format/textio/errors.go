package textio

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

const offendersShown = 20

// Offenders gathers every instance of one fault, so that a user can mend them all at once.
type Offenders struct {
	shown []string
	count int
}

// Add records one instance.
func (o *Offenders) Add(format string, args ...any) {
	if o.count++; !o.Full() {
		o.shown = append(o.shown, fmt.Sprintf(format, args...))
	}
}

// Full reports whether further instances are only counted.
func (o *Offenders) Full() bool { return o.count > offendersShown }

// Err returns nil if nothing was added, and otherwise the fault, its instances and the mend.
func (o *Offenders) Err(fault, mend string) error {
	if o.count == 0 {
		return nil
	}
	list := strings.Join(o.shown, "\n    ")
	if o.Full() {
		list += fmt.Sprintf("\n    and %d more", o.count-offendersShown)
	}
	return fmt.Errorf("%s:\n    %s\n  %s", fault, list, mend)
}

// Place gives the line and column of a byte offset.
func Place(text string, offset int) string {
	before := text[:max(0, min(offset, len(text)))]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
	return fmt.Sprintf("line %d, column %d", strings.Count(before, "\n")+1, column)
}
