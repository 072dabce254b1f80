package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// unrecorded are the flags that cannot change a result. Leaving them out makes equal runs write equal files.
var unrecorded = []string{outFlag, forceFlag, threadsFlag, quietFlag}

// arrange moves a command's operands after its flags, which is the only order that package cli reads.
// It also returns the command line to record.
func arrange(commands []*cli.Command, args []string) (arranged, recorded []string) {
	var command *cli.Command
	start := 1
	for ; start < len(args); start++ {
		i := slices.IndexFunc(commands, func(c *cli.Command) bool { return c.HasName(args[start]) })
		if i < 0 {
			break
		}
		command, commands = commands[i], commands[i].Subcommands
	}
	if command == nil || len(commands) > 0 || args[len(args)-1] == "--generate-bash-completion" {
		return args, nil
	}
	arranged, recorded = slices.Clone(args[:start]), append([]string{"rnamf"}, args[1:start]...)
	var operands []string
	for rest := args[start:]; len(rest) > 0; {
		words, keep := rest[:1], true
		switch {
		case rest[0] == "--":
			words, operands = rest, append(operands, rest[1:]...)
		case rest[0] == "-" || !strings.HasPrefix(rest[0], "-"):
			operands = append(operands, rest[0])
		default:
			flag := rest[0]
			if flag == "-s" || strings.HasPrefix(flag, "-s=") { // cli would not tell -s from the parameter --s
				flag = "--structure" + flag[2:]
			}
			name, _, hasValue := strings.Cut(strings.TrimLeft(flag, "-"), "=")
			if i := slices.IndexFunc(command.Flags, func(f cli.Flag) bool { return slices.Contains(f.Names(), name) }); i >= 0 {
				if _, isSwitch := command.Flags[i].(*cli.BoolFlag); !isSwitch && !hasValue {
					if len(rest) == 1 {
						return append(arranged, flag), nil // cli reports the missing value
					}
					words = rest[:2]
				}
				keep = !slices.Contains(unrecorded, command.Flags[i].Names()[0])
			}
			arranged = append(append(arranged, flag), words[1:]...)
		}
		if rest = rest[len(words):]; keep {
			recorded = append(recorded, words...)
		}
	}
	if len(operands) > 0 {
		arranged = append(append(arranged, "--"), operands...)
	}
	return arranged, recorded
}
