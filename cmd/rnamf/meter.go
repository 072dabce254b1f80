package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"rnamf/pipeline"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"
)

// meter is a progress bar, or a spinner where the end is not known. Off a terminal it is a line now and then.
type meter struct {
	status atomic.Pointer[string]
	done   atomic.Int64 // of meterSteps
	bar    *mpb.Bar     // nil off a terminal
	stop   func()       // which waits for its last output
}

const (
	meterSteps   = 1000
	unknownSteps = -1

	// A log gets its first line on a step after so long, and each later one after twice the last wait, up to the longest.
	firstWait, longestWait = 10 * time.Second, 5 * time.Minute
)

func (s *session) meter(title string, steps int) *meter {
	m := &meter{stop: func() {}}
	m.tell(title)
	switch file, isFile := s.stderr.(*os.File); {
	case s.isQuiet:
	case isFile && term.IsTerminal(int(file.Fd())):
		m.draw(file, steps)
	default:
		m.log(s.stderr, cmp.Or(s.patience, firstWait))
	}
	return m
}

func (m *meter) draw(terminal io.Writer, steps int) {
	progress := mpb.New(mpb.WithOutput(terminal), mpb.WithWidth(24))
	status := decor.Any(func(decor.Statistics) string { return *m.status.Load() })
	if steps == unknownSteps {
		m.bar = progress.New(0, mpb.SpinnerStyle(), mpb.BarWidth(1),
			mpb.AppendDecorators(status, decor.Elapsed(decor.ET_STYLE_GO, decor.WCSyncSpace)))
	} else {
		// The total is one more than the steps, so that the bar stays until it is closed.
		m.bar = progress.AddBar(int64(steps)+1, mpb.PrependDecorators(status),
			mpb.AppendDecorators(decor.Percentage(), decor.AverageETA(decor.ET_STYLE_GO, decor.WCSyncSpace)))
	}
	m.stop = func() {
		m.bar.Abort(true)
		progress.Wait()
	}
}

func (m *meter) log(w io.Writer, wait time.Duration) {
	closing, closed := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(closed)
		for ; ; wait = min(2*wait, longestWait) {
			select {
			case <-closing:
				return
			case <-time.After(wait):
				say(w, "%s\n", m.line())
			}
		}
	}()
	m.stop = func() {
		close(closing)
		<-closed
	}
}

func (m *meter) line() string {
	if done := m.done.Load(); done > 0 {
		return fmt.Sprintf("%s, %d%%", *m.status.Load(), 100*done/meterSteps)
	}
	return *m.status.Load()
}

func (m *meter) set(done float64) {
	m.done.Store(int64(min(1, done) * meterSteps))
	if m.bar != nil {
		m.bar.SetCurrent(m.done.Load())
	}
}

func (m *meter) tell(status string) { m.status.Store(&status) }

func (m *meter) close() {
	m.stop()
	m.stop = func() {}
}

// writing is the step that the command adds to those of a job.
const writing pipeline.Step = "writing the results"

// stepMeter shows the progress of a job, with a meter for each step.
type stepMeter struct {
	session *session
	job     *pipeline.Job
	all     []pipeline.Step
	meter   *meter // nil until the first step
	step    pipeline.Step
	isBar   bool
}

func newStepMeter(s *session, job *pipeline.Job) *stepMeter {
	return &stepMeter{session: s, job: job, all: append(job.Steps(), writing)}
}

func (m *stepMeter) titleOf(step pipeline.Step) string {
	return fmt.Sprintf("Step %d of %d: %s", slices.Index(m.all, step)+1, len(m.all), step)
}

// show also prints the job's notes and warnings so far, when no meter is in their way.
// Those of the last step wait for the findings, after which they are not overlooked.
func (m *stepMeter) show(p pipeline.Progress) {
	if isBar := p.Done >= 0; p.Step != m.step || isBar != m.isBar {
		m.close()
		if p.Step != writing {
			m.session.note(m.job.Notes)
			m.session.warn(m.job.Warnings)
		}
		steps := unknownSteps
		if isBar {
			steps = meterSteps
		}
		m.meter = m.session.meter(m.titleOf(p.Step), steps)
		m.step = p.Step
		m.isBar = isBar
	}
	if m.isBar {
		m.meter.set(p.Done)
	} else if p.Status != "" {
		m.meter.tell(m.titleOf(p.Step) + " " + p.Status)
	}
}

// close may be called on nil, for a command that runs no job.
func (m *stepMeter) close() {
	if m != nil && m.meter != nil {
		m.meter.close()
	}
}
