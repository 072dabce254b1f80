package main

import (
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"
)

// unrecorded are the flags that cannot change a result. Leaving them out makes equal runs write equal files.
var unrecorded = []string{outFlag, forceFlag, threadsFlag, quietFlag, checkpointFlag}

// commandLine is the arguments as package cli needs them, and as results record them.
type commandLine struct{ arranged, recorded []string }

// arrange moves a command's operands after its flags, which is the only order that package cli reads.
func arrange(commands []*cli.Command, args []string) (commandLine, error) {
	var command *cli.Command
	start := 1
	for ; start < len(args); start++ {
		i := slices.IndexFunc(commands, func(c *cli.Command) bool { return c.HasName(args[start]) })
		if i < 0 {
			break
		}
		command = commands[i]
		commands = command.Subcommands
	}
	if command == nil || len(commands) > 0 || args[len(args)-1] == "--generate-bash-completion" {
		return commandLine{arranged: args}, nil
	}
	line := commandLine{arranged: slices.Clone(args[:start]), recorded: append([]string{"rnamf"}, args[1:start]...)}
	var operands []string
	for rest := args[start:]; len(rest) > 0; {
		words := rest[:1]
		switch {
		case rest[0] == "--":
			words = rest
			operands = append(operands, rest[1:]...)
			line.recorded = append(line.recorded, words...)
		case rest[0] == "-" || !strings.HasPrefix(rest[0], "-"):
			operands = append(operands, rest[0])
			line.recorded = append(line.recorded, words...)
		default:
			var err error
			if words, err = line.addFlag(command, rest); err != nil {
				return line, err
			}
		}
		rest = rest[len(words):]
	}
	if len(operands) > 0 {
		line.arranged = append(append(line.arranged, "--"), operands...)
	}
	return line, nil
}

// addFlag takes the flag at the head of the arguments, and returns its words.
func (l *commandLine) addFlag(command *cli.Command, args []string) (words []string, err error) {
	flag, words := args[0], args[:1]
	if flag == "--s" || strings.HasPrefix(flag, "--s=") { // cli would take it for -s, the structure
		flag = "--" + stackingFlag + flag[len("--s"):]
	}
	name, value, hasValue := strings.Cut(strings.TrimLeft(flag, "-"), "=")
	if i := slices.IndexFunc(command.Flags, func(f cli.Flag) bool { return slices.Contains(f.Names(), name) }); i >= 0 {
		name = command.Flags[i].Names()[0]
		if _, isSwitch := command.Flags[i].(*cli.BoolFlag); !isSwitch && !hasValue {
			if len(args) == 1 {
				return nil, usagef("%s needs an argument; see `rnamf %s --help`", args[0], command.Name)
			}
			words = args[:2]
			value = args[1]
		}
	}
	if name == "structure" && isNumberAndNoFile(value) {
		return nil, usagef("-s names the structure's file, but got the number %s; for the stacking weight write --%s or --s", value, stackingFlag)
	}
	l.arranged = append(append(l.arranged, flag), words[1:]...)
	if !slices.Contains(unrecorded, name) {
		l.recorded = append(l.recorded, words...)
	}
	return words, nil
}

func isNumberAndNoFile(text string) bool {
	_, numberErr := strconv.ParseFloat(text, 64)
	_, fileErr := os.Stat(text)
	return numberErr == nil && fileErr != nil
}
