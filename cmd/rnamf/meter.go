package main

import (
	"os"
	"sync/atomic"

	"rnamf/pipeline"

	"github.com/urfave/cli/v2"
	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"
)

// meter is a progress bar, or a spinner where the end is not known. Off a terminal it shows nothing.
type meter struct {
	progress *mpb.Progress
	bar      *mpb.Bar
	status   *atomic.Pointer[string]
}

const (
	meterSteps   = 1000
	unknownSteps = -1
)

func (s *session) meter(c *cli.Context, title string, steps int) meter {
	file, isFile := s.stderr.(*os.File)
	if !isFile || !term.IsTerminal(int(file.Fd())) || c.Bool(quietFlag) {
		return meter{}
	}
	m := meter{progress: mpb.New(mpb.WithOutput(file), mpb.WithWidth(40)), status: &atomic.Pointer[string]{}}
	m.status.Store(&title)
	status := decor.Any(func(decor.Statistics) string { return *m.status.Load() })
	if steps == unknownSteps {
		m.bar = m.progress.New(0, mpb.SpinnerStyle(), mpb.BarWidth(1), mpb.AppendDecorators(status))
		return m
	}
	// The total is one more than the steps, so that the bar stays until it is closed.
	m.bar = m.progress.AddBar(int64(steps)+1, mpb.PrependDecorators(status),
		mpb.AppendDecorators(decor.Percentage(), decor.AverageETA(decor.ET_STYLE_GO, decor.WCSyncSpace)))
	return m
}

func (m meter) set(done float64) {
	if m.bar != nil {
		m.bar.SetCurrent(int64(min(1, done) * meterSteps))
	}
}

func (m meter) tell(status string) {
	if m.bar != nil {
		m.status.Store(&status)
	}
}

func (m meter) close() {
	if m.bar != nil {
		m.bar.Abort(true)
		m.progress.Wait()
	}
}

// stepMeter shows the progress of a job, with a meter for each step.
type stepMeter struct {
	session *session
	flags   *cli.Context
	meter
	step  pipeline.Step
	isBar bool
}

// show also prints the warnings so far, when no meter is in their way.
func (m *stepMeter) show(p pipeline.Progress, warnings []string) {
	if isBar := p.Done >= 0; p.Step != m.step || isBar != m.isBar {
		m.close()
		m.session.warn(warnings)
		steps := unknownSteps
		if isBar {
			steps = meterSteps
		}
		m.meter = m.session.meter(m.flags, string(p.Step), steps)
		m.step = p.Step
		m.isBar = isBar
	}
	if m.isBar {
		m.set(p.Done)
	} else if p.Status != "" {
		m.tell(string(p.Step) + " " + p.Status)
	}
}
