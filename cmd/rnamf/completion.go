package main

import (
	"io"

	"github.com/urfave/cli/v2"
)

// bashCompletion asks rnamf for commands and flags, and leaves file names to the shell.
const bashCompletion = `_rnamf() {
  local word=${COMP_WORDS[COMP_CWORD]} command=() w
  for w in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    [[ $w == -* ]] && break
    command+=("$w")
  done
  if [[ $word == -* ]]; then
    command+=(-)
  elif [[ ${COMP_WORDS[COMP_CWORD-1]} == -* ]]; then
    return
  fi
  COMPREPLY=($(compgen -W "$(SHELL=bash "${COMP_WORDS[0]}" "${command[@]}" --generate-bash-completion 2>/dev/null)" -- "$word"))
}
complete -o default -F _rnamf rnamf
`

func (s *session) completion() *cli.Command {
	return &cli.Command{
		Name:        "completion",
		Usage:       "print a script that completes commands and flags in your shell",
		ArgsUsage:   "bash|zsh|fish",
		Description: "Example:\n  source <(rnamf completion bash)",
		Action: func(c *cli.Context) error {
			err := s.begin(c, "the name of the shell")
			script := bashCompletion
			switch shell := c.Args().First(); {
			case err != nil, shell == "bash":
			case shell == "zsh":
				script = "autoload -U +X compinit bashcompinit && compinit && bashcompinit\n" + script
			case shell == "fish":
				script, err = c.App.ToFishCompletion()
			default:
				err = usagef("there is no completion for %q; choose bash, zsh or fish", shell)
			}
			if err == nil {
				_, err = io.WriteString(s.stdout, script)
			}
			return err
		},
	}
}
