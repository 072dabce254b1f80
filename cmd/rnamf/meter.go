package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/urfave/cli/v2"
	"golang.org/x/term"
)

// meter is a progress bar, or a spinner where the end is not known. Off a terminal it shows nothing.
type meter struct{ bar *progressbar.ProgressBar }

const meterSteps = 1000

func (s *session) meter(c *cli.Context, title string, steps int) meter {
	file, isFile := s.stderr.(*os.File)
	if !isFile || !term.IsTerminal(int(file.Fd())) || c.Bool(quietFlag) {
		return meter{}
	}
	return meter{progressbar.NewOptions(steps, progressbar.OptionSetWriter(file), progressbar.OptionSetDescription(title),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(), progressbar.OptionSetSpinnerChangeInterval(0))}
}

// A bar that cannot be drawn is no reason to stop, so these drop its errors.

func (m meter) set(done float64) {
	if m.bar != nil {
		_ = m.bar.Set(int(done * meterSteps))
	}
}

func (m meter) tell(status string) {
	if m.bar != nil {
		m.bar.Describe(status)
		_ = m.bar.Add(1)
	}
}

func (m meter) close() {
	if m.bar != nil {
		_ = m.bar.Finish()
	}
}
