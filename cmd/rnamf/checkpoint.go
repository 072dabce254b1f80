package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"time"

	"github.com/urfave/cli/v2"

	"rnamf/branching"
	"rnamf/internal/app/report"
)

const checkpointFlag = "checkpoint-every"

func checkpointFlags() []cli.Flag {
	const usage = "save a fit, a search or a Gibbs run every `SECONDS`, so that the same command can resume it"
	return []cli.Flag{number(outputs, checkpointFlag, usage, span[float64]{15, 0, 1e9, ""})}
}

// checkpoint returns that of this run.
func (s *session) checkpoint(c *cli.Context, sources []report.Source) branching.Checkpoint {
	s.saved = s.out.Checkpoint(s.identity(sources), time.Duration(c.Float64(checkpointFlag)*float64(time.Second)))
	if s.saved.Resumes() && !s.isQuiet {
		say(s.stderr, "Going on from the checkpoint of an earlier run.\n")
	}
	return s.saved
}

// identity stands for everything that a result depends on: the program, the command and the content of the inputs.
func (s *session) identity(sources []report.Source) string {
	program := version
	if path, err := os.Executable(); err == nil {
		if info, err := os.Stat(path); err == nil {
			program += fmt.Sprint(" ", info.Size())
		}
	}
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q %q %q", program, s.commandLine, sources)))
}
