package main

import (
	"context"
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"rnamf/internal/fixture"
)

// page is a report open in a headless browser.
type page struct {
	*testing.T
	ctx     context.Context
	address string
}

// openPage opens that of the folder "out". It fails the test, when it ends, on any console error or any request beyond its pages.
func openPage(t *testing.T) page {
	if testing.Short() {
		t.Skip("a browser takes seconds")
	}
	var browser string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil && browser == "" {
			browser = path
		}
	}
	if browser == "" {
		t.Skip("Chromium is not installed")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser), chromedp.DisableGPU, chromedp.WindowSize(1440, 2400),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(time.Minute))
	limited, stop := context.WithTimeout(context.Background(), 3*time.Minute)
	allocator, free := chromedp.NewExecAllocator(limited, options...)
	ctx, closeTab := chromedp.NewContext(allocator)
	address := "file://" + filepath.ToSlash(fixture.Must(filepath.Abs(filepath.Join("out", "report.html")))(t))
	isOurPage := regexp.MustCompile("^" + regexp.QuoteMeta(strings.TrimSuffix(address, ".html")) + `(-\d[\w-]*)?\.html$`).MatchString
	var lock sync.Mutex
	var faults []string
	err := chromedp.Listen(ctx, func(event any) {
		lock.Lock()
		defer lock.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			faults = append(faults, (&chromedp.ExceptionError{ExceptionDetails: e.ExceptionDetails}).Error())
		case *runtime.EventConsoleAPICalled:
			faults = append(faults, "console "+string(e.Type))
		case *log.EventEntryAdded:
			if e.Entry.Level == log.EntryLevelError {
				faults = append(faults, e.Entry.Text)
			}
		case *network.EventRequestWillBeSent:
			if !isOurPage(e.Request.URL) && !strings.HasPrefix(e.Request.URL, "data:") {
				faults = append(faults, "request for "+e.Request.URL)
			}
		}
	})
	t.Cleanup(func() {
		closeTab()
		free()
		stop()
		lock.Lock()
		defer lock.Unlock()
		if len(faults) > 0 {
			t.Errorf("the page gave %q", faults)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	p := page{t, ctx, address}
	p.reload()
	return p
}

func (p page) reload() { p.do(chromedp.Navigate(p.address)) }

func (p page) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, actions...); err != nil {
		p.Fatal(err)
	}
}

func evaluate[T any](p page, format, argument string) T {
	p.Helper()
	return fixture.Must(chromedp.Run(p.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, argument))))(p)
}

func (p page) texts(selector string) []string {
	p.Helper()
	return evaluate[[]string](p, "[...document.querySelectorAll(%q)].map(e => e.textContent)", selector)
}

// shows checks that a text ends in a table's number, to two decimals.
func (p page) shows(text string, r row, column string) {
	p.Helper()
	words := strings.Fields(text)
	if got := fixture.Must(strconv.ParseFloat(words[len(words)-1], 64))(p); math.Abs(got-r.number(p.T, column)) > 0.00506 {
		p.Errorf("the page shows %q for a %s of %s", text, column, r[column])
	}
}

// act runs a script, such as one that sets a control.
func (p page) act(script string) {
	p.Helper()
	evaluate[bool](p, "{%s}; true", script)
}

func (p page) click(selector string) {
	p.Helper()
	p.do(chromedp.Click(chromedp.CSS(selector)))
}

// choose sets a list of options as a user would.
func (p page) choose(id, value string) {
	p.Helper()
	p.act(fmt.Sprintf(`byId(%q).value = %q; byId(%[1]q).dispatchEvent(new Event("change"))`, id, value))
}

// isInView reports whether an element lies within the part of a box that is scrolled into view.
func (p page) isInView(box, selector string) bool {
	p.Helper()
	return evaluate[bool](p, `{ const [box, it] = %s.map(s => document.querySelector(s).getBoundingClientRect());
		it.top >= box.top && it.bottom <= box.bottom }`, fmt.Sprintf("[%q, %q]", box, selector))
}

// savesAsSVG checks that each figure has a title and a key, and no mark of what is chosen.
func (p page) savesAsSVG(figures ...string) {
	p.Helper()
	for _, figure := range figures {
		saved := evaluate[string](p, "figureText(%q)", figure)
		var parsed struct {
			XMLName xml.Name
			Title   string     `xml:"title"`
			Heading []string   `xml:"text"`
			Parts   []struct{} `xml:"g"`
		}
		err := xml.Unmarshal([]byte(saved), &parsed)
		if err != nil || parsed.XMLName.Space != "http://www.w3.org/2000/svg" || !strings.Contains(saved, "<path") {
			p.Errorf("%s is not saved as SVG: %v", figure, err)
		}
		key := p.texts("#" + figure + "-key text") // whose scale bar depends on the width
		if !strings.HasPrefix(parsed.Title, p.texts("h1")[0]+": ") || strings.Join(parsed.Heading, " ") != parsed.Title ||
			len(parsed.Parts) != 2 || len(key) == 0 || !strings.Contains(saved, strings.TrimLeft(key[len(key)-1], "0123456789.")+"<") {
			p.Errorf("%s is saved with the title %q and the key %q", figure, parsed.Title, key)
		}
		if strings.Contains(saved, `class="mark`) || strings.Contains(saved, "#f0e442") {
			p.Errorf("%s is saved with its marks", figure)
		}
	}
}
