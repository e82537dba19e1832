// Package chromium drives a real browser for tests of pages.
package chromium

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/google/go-cmp/cmp"
)

// Start returns a context with a browser that resolves no host name.
func Start(t *testing.T) context.Context {
	t.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil {
		if os.Getenv("CI") != "" {
			t.Fatal("CI is set, and chromium is not on PATH")
		}
		t.Skip("chromium is not on PATH: the page is not tested in a browser")
	}
	options := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	})
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return ctx
}

// A Tab shows the pages of one site.
type Tab struct {
	*testing.T
	Ctx context.Context
}

// Open opens a tab at an address. Its test fails if a page logs or throws anything,
// or requests what does not begin with that address.
func Open(browser context.Context, t *testing.T, address string) Tab {
	t.Helper()
	ctx, cancel := chromedp.NewContext(browser)
	var mu sync.Mutex
	var faults []string
	t.Cleanup(func() {
		cancel()
		mu.Lock()
		defer mu.Unlock()
		for _, fault := range faults {
			t.Error(fault)
		}
	})
	err := chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if url := e.Request.URL; !strings.HasPrefix(url, address) && !strings.HasPrefix(url, "data:") {
				faults = append(faults, "the page requested "+url)
			}
		case *runtime.EventExceptionThrown:
			faults = append(faults, fmt.Sprintf("the page threw %+v", e.ExceptionDetails.Exception))
		case *runtime.EventConsoleAPICalled:
			faults = append(faults, "the page wrote to the console")
		case *log.EventEntryAdded:
			faults = append(faults, "the browser logged "+e.Entry.Text)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	tab := Tab{t, ctx}
	tab.Do(chromedp.EmulateViewport(1200, 900), chromedp.Navigate(address))
	return tab
}

// Do runs some actions, and ends the test if one fails.
func (p Tab) Do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.Ctx, actions...); err != nil {
		p.Fatal(err)
	}
}

// Click clicks the middle of an element with the mouse.
func (p Tab) Click(selector string) {
	p.Helper()
	at := Get[[2]float64](p, fmt.Sprintf(`var target = all(%q)[0]; target.scrollIntoView({block: "center"});
		var box = target.getBoundingClientRect(); [box.x + box.width / 2, box.y + box.height / 2]`, selector))
	p.Do(chromedp.MouseClickXY(at[0], at[1]))
}

// prelude makes all(selector) an array of elements, for every script.
const prelude = "var all = (s) => [...document.querySelectorAll(s)];"

// Await waits until a script gives true, whatever pages are loaded meanwhile.
func (p Tab) Await(script string) {
	p.Helper()
	for end := time.Now().Add(30 * time.Second); time.Now().Before(end); time.Sleep(20 * time.Millisecond) {
		// It fails while one page gives way to the next.
		if done, _ := chromedp.Run(p.Ctx, chromedp.Evaluate[bool](prelude+`document.readyState == "complete" && !!(`+script+`)`)); done {
			return
		}
	}
	p.Fatalf("%s never held; the page says:\n%.2000s", script, Get[string](p, "document.body.innerText"))
}

// Get evaluates a script, in which all(selector) is an array of elements.
func Get[T any](p Tab, script string) T {
	p.Helper()
	got, err := chromedp.Run(p.Ctx, chromedp.Evaluate[T](prelude+script, chromedp.EvalAwaitPromise))
	if err != nil {
		p.Fatalf("%s: %v", script, err)
	}
	return got
}

// Want expects a value of [Get].
func Want[T any](p Tab, script string, want T) {
	p.Helper()
	if diff := cmp.Diff(want, Get[T](p, script)); diff != "" {
		p.Errorf("%s (-want +got):\n%s", script, diff)
	}
}
