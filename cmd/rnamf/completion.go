package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"
)

func (s *session) completion() *cli.Command {
	return &cli.Command{
		Name:        "completion",
		Usage:       "print a script that completes commands and flags in your shell",
		ArgsUsage:   "bash|zsh|fish",
		Description: "Examples:\n  source <(rnamf completion bash)\n  source <(rnamf completion zsh)\n  rnamf completion fish | source",
		Action: func(c *cli.Context) error {
			if err := s.begin(c, nil, "the name of the shell"); err != nil {
				return err
			}
			write, known := map[string]func([]commandPath) string{"bash": bashScript, "zsh": zshScript, "fish": fishScript}[c.Args().First()]
			if !known {
				return usagef("there is no completion for %q; choose bash, zsh or fish", c.Args().First())
			}
			_, err := io.WriteString(s.stdout, write(commandPaths("", &cli.Command{Subcommands: s.commands()})))
			return err
		},
	}
}

// commandPath is a command with the words that lead to it, each after a space, as in " ctbn infer".
type commandPath struct {
	path string
	*cli.Command
}

// commandPaths lists a command and all that lie under it.
func commandPaths(path string, command *cli.Command) []commandPath {
	all := []commandPath{{path, command}}
	for _, sub := range command.Subcommands {
		all = append(all, commandPaths(path+" "+sub.Name, sub)...)
	}
	return all
}

func dashed(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}

func (c commandPath) flagWords() string {
	words := []string{"--help"}
	for _, f := range c.Flags {
		words = append(words, dashed(f.Names()[0]))
	}
	return strings.Join(words, " ")
}

// operandWords lists what may follow the command, other than flags and files.
func (c commandPath) operandWords() string {
	var words []string
	for _, sub := range c.Subcommands {
		words = append(words, sub.Name)
	}
	if strings.Contains(c.ArgsUsage, "|") {
		words = strings.Split(c.ArgsUsage, "|")
	}
	return strings.Join(words, " ")
}

// shellLookup is code for bash and zsh alike. It follows the words so far to a command, and sets its flags and operands.
func shellLookup(commands []commandPath, words string) string {
	var paths []string
	cases := ""
	for _, c := range commands {
		paths = append(paths, `"`+c.path+`"`)
		cases += fmt.Sprintf("    \"%s\") flags=\"%s\" operands=\"%s\" ;;\n", c.path, c.flagWords(), c.operandWords())
	}
	return `  local reached="" flags="" operands="" word
  for word in ` + words + `; do
    case "$reached $word" in ` + strings.Join(paths, "|") + `) reached="$reached $word" ;; esac
  done
  case "$reached" in
` + cases + "  esac\n"
}

func bashScript(commands []commandPath) string {
	return "_rnamf() {\n" + shellLookup(commands, `"${COMP_WORDS[@]:1:COMP_CWORD-1}"`) + `  word=${COMP_WORDS[COMP_CWORD]}
  [[ $word == -* ]] && operands=$flags
  COMPREPLY=($(compgen -W "$operands" -- "$word"))
}
complete -o default -F _rnamf rnamf
`
}

func zshScript(commands []commandPath) string {
	return "#compdef rnamf\n_rnamf() {\n" + shellLookup(commands, `"${(@)words[2,CURRENT-1]}"`) + `  if [[ $PREFIX == -* ]]; then
    compadd -- ${=flags}
  elif [[ -n $operands ]]; then
    compadd -- ${=operands}
  else
    _files
  fi
}
if [[ ${funcstack[1]} == _rnamf ]]; then
  _rnamf "$@"
else
  (( ${+functions[compdef]} )) || { autoload -U compinit && compinit -i; }
  compdef _rnamf rnamf
fi
`
}

func fishScript(commands []commandPath) string {
	quote := func(text string) string { return "'" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(text) + "'" }
	var paths []string
	script := ""
	for _, c := range commands {
		paths = append(paths, quote(c.path))
		complete := "complete -c rnamf -n " + quote(`__rnamf_at "`+c.path+`"`)
		if operands := c.operandWords(); operands != "" {
			script += complete + " -f -a " + quote(operands) + "\n"
		}
		for _, f := range c.Flags {
			script += complete + " -l " + f.Names()[0]
			for _, alias := range f.Names()[1:] {
				script += " -s " + alias
			}
			described := f.(cli.DocGenerationFlag)
			if described.TakesValue() {
				script += " -r"
			}
			script += " -d " + quote(strings.ReplaceAll(described.GetUsage(), "`", "")) + "\n"
		}
	}
	return `function __rnamf_at
  set -l reached ''
  for word in (commandline -opc)[2..]
    contains -- "$reached $word" ` + strings.Join(paths, " ") + `; and set reached "$reached $word"
  end
  test "$reached" = "$argv[1]"
end
` + script
}
