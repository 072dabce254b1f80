package main

import (
	"strings"
	"testing"
)

// Each script loads the file "completion", and prints what the shell offers after the line in $LINE.
// zsh completes only at a terminal, so it gets one of its own making.
var completers = map[string]string{
	"bash": `source completion; read -ra COMP_WORDS <<<"$LINE"; COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _rnamf; echo "${COMPREPLY[@]}"`,
	"fish": `source completion; complete -C "$LINE"`,
	"zsh": `zmodload zsh/zpty; zpty shell zsh -fi
		zpty -w shell 'autoload -U compinit; compinit -u -D; source ./completion; unsetopt list_ambiguous'
		zpty -w shell 'zle-line-init() { echo READY$((1+1)) }; zle -N zle-line-init'
		zpty -r shell seen '*READY2*'
		zpty -w shell "$LINE"$'\t\C-u''echo OVER$((1+1))'
		zpty -r shell seen '*OVER2*'; zpty -d shell; print -r -- $seen`,
}

func TestShellsCompleteCommandsAndFlags(t *testing.T) {
	for shell, script := range completers {
		t.Run(shell, func(t *testing.T) {
			need(t, shell, []string{shell}, "--version")
			workIn(t, nil)
			write(t, "completion", succeed(t, "completion "+shell).stdout)
			for _, c := range []struct{ line, offered, not string }{
				{"rnamf c", "compare", "infer"},
				{"rnamf ctbn i", "ising", "compare"},
				{"rnamf infer --st", "--structure", "--seed"},
				{"rnamf ctbn infer --s", "--samples", "--structure"},
			} {
				t.Setenv("LINE", c.line)
				if got := output(t, shell, "-c", script); !strings.Contains(got, c.offered) || strings.Contains(got, c.not) {
					t.Errorf("after %q the shell offers %q", c.line, got)
				}
			}
		})
	}
}
