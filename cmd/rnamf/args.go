package main

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"
)

// unrecorded are the flags that cannot change a result. Leaving them out makes equal runs write equal files.
var unrecorded = []string{outFlag, forceFlag, threadsFlag, quietFlag, verboseFlag, checkpointFlag}

// commandLine is the arguments as package cli needs them, and as results record them.
type commandLine struct {
	arranged, recorded []string
	warnings           []string
	given              map[string]string // the value of each flag so far
}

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
	line := commandLine{
		arranged: slices.Clone(args[:start]), recorded: append([]string{"rnamf"}, args[1:start]...),
		given: map[string]string{},
	}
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
	spelled, words := args[0], args[:1]
	if spelled == "--s" || strings.HasPrefix(spelled, "--s=") { // cli would take it for -s, the structure
		spelled = "--" + stackingFlag + spelled[len("--s"):]
	}
	name, value, hasValue := strings.Cut(strings.TrimLeft(spelled, "-"), "=")
	i := slices.IndexFunc(command.Flags, func(f cli.Flag) bool { return slices.Contains(f.Names(), name) })
	if i < 0 { // cli will answer it
		l.arranged = append(l.arranged, spelled)
		return words, nil
	}
	flag := command.Flags[i]
	name = flag.Names()[0]
	switch _, isSwitch := flag.(*cli.BoolFlag); {
	case hasValue:
	case isSwitch:
		value = "true"
	case len(args) == 1:
		return nil, usagef("%s needs an argument; see `rnamf %s --help`", args[0], command.Name)
	default:
		words, value = args[:2], args[1]
	}
	if name == "structure" && isNumberAndNoFile(value) {
		return nil, usagef("-s names the structure's file, but got the number %s; for the stacking weight write --%s or --s", value, stackingFlag)
	}
	value = inDecimal(flag, value)
	if err := l.noteRepeat(flag, value); err != nil {
		return nil, err
	}
	l.arranged = append(l.arranged, "--"+name+"="+value) // cli refuses two spellings of one flag
	if !slices.Contains(unrecorded, name) {
		l.recorded = append(l.recorded, words...)
	}
	return words, nil
}

var leadingZeros = regexp.MustCompile(`^([-+]?)0+(\d+)$`)

// inDecimal drops the zeros that would make cli read a whole number as octal.
func inDecimal(flag cli.Flag, value string) string {
	switch flag.(type) {
	case *cli.IntFlag, *cli.Uint64Flag:
		return leadingZeros.ReplaceAllString(value, "$1$2")
	}
	return value
}

// noteRepeat refuses two files for one input. Of two other values the later wins, as scripts that add to a line expect.
func (l *commandLine) noteRepeat(flag cli.Flag, value string) error {
	name := flag.Names()[0]
	earlier, isRepeat := l.given[name]
	l.given[name] = value
	if _, isList := flag.(*cli.StringSliceFlag); isList || !isRepeat || earlier == value {
		return nil
	}
	if text, isText := flag.(*cli.StringFlag); isText && text.TakesFile {
		return usagef("--%s is given twice, as %q and %q; give one", name, earlier, value)
	}
	if !slices.Contains(unrecorded, name) {
		l.warnings = append(l.warnings, fmt.Sprintf("--%s is given twice, as %q and %q. The later is used.", name, earlier, value))
	}
	return nil
}

func isNumberAndNoFile(text string) bool {
	_, numberErr := strconv.ParseFloat(text, 64)
	_, fileErr := os.Stat(text)
	return numberErr == nil && fileErr != nil
}
