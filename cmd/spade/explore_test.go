package main

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"fmt"
	"image/png"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/chromium"
	"github.com/spade/spade/internal/testbed/gen"
)

// explore starts the explorer, and returns its address. It must end well when interrupted.
func (u *user) explore(args ...string) string {
	cmd := u.command(append([]string{"explore", "--no-browser", "--listen", "127.0.0.1:0"}, args...)...)
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.StdoutPipe()
	check(u.t, err)
	check(u.t, cmd.Start())
	u.t.Cleanup(func() {
		if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != exitDone {
			u.t.Errorf("the explorer ended with %v: %s", cmd.ProcessState, stderr.String())
		}
	})
	line, err := bufio.NewReader(out).ReadString('\n')
	check(u.t, err)
	return strings.TrimSpace(line)
}

// A visitor is a user with a browser, which saves into their home.
type visitor struct {
	*user
	tab chromium.Tab
}

// follow does something that loads another page, and waits for that.
func (v visitor) follow(do func()) {
	v.t.Helper()
	chromium.Get[bool](v.tab, `document.body.dataset.left = "yes"; addEventListener("pagehide", () => delete document.body.dataset.left); true`)
	do()
	v.tab.Await(`!document.body.dataset.left`)
}

func (v visitor) click(selector string) {
	v.t.Helper()
	v.follow(func() { v.tab.Click(selector) })
}

// press activates an element by the keyboard.
func (v visitor) press(selector string) {
	v.t.Helper()
	chromium.Want(v.tab, fmt.Sprintf(`all(%q)[0].focus(); document.activeElement == all(%[1]q)[0]`, selector), true)
	v.follow(func() { v.tab.Do(chromedp.KeyEvent("\r")) })
}

// choose sets a list to the option with a text.
func (v visitor) choose(name, text string) {
	v.t.Helper()
	chromium.Get[bool](v.tab, fmt.Sprintf(`all("select[name=%s] option").find((o) => o.text == %q).selected = true`, name, text))
}

func (v visitor) texts(selector string) []string {
	v.t.Helper()
	return chromium.Get[[]string](v.tab, fmt.Sprintf(`all(%q).map((e) => e.textContent.trim())`, selector))
}

// download clicks on something, and returns the one file with an extension that the browser then saves.
func (v visitor) download(selector, extension string) (path string, content []byte) {
	v.t.Helper()
	v.tab.Click(selector)
	for end := time.Now().Add(time.Minute); time.Now().Before(end); time.Sleep(20 * time.Millisecond) {
		if saved, _ := filepath.Glob(v.path("*" + extension)); len(saved) == 1 {
			if content, _ := os.ReadFile(saved[0]); len(content) > 0 {
				return saved[0], content
			}
		}
	}
	v.t.Fatalf("%s saved no %s file", selector, extension)
	return "", nil
}

// fitsAPhone also wants the page dark where that is preferred.
func (v visitor) fitsAPhone() {
	v.t.Helper()
	scheme := func(name string) {
		_, err := chromedp.Call(v.tab.Ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: name}},
		})
		check(v.t, err)
	}
	scheme("dark")
	v.tab.Do(chromedp.EmulateViewport(360, 800))
	chromium.Want(v.tab, `document.documentElement.scrollWidth <= innerWidth`, true)
	chromium.Want(v.tab, `getComputedStyle(document.documentElement).backgroundColor.match(/\d+/g).every((n) => n < 50)`, true)
	scheme("light")
	v.tab.Do(chromedp.EmulateViewport(1200, 900))
}

// shows wants the page to have the sentence and the figures of an insight.
func (v visitor) shows(in insight.Insight) {
	v.t.Helper()
	var cells []string
	for _, g := range in.Groups {
		cells = append(cells, g.Labels[0], human.Number(g.Value), human.Int(g.Facts))
	}
	if diff := cmp.Diff([]string{in.Finding}, v.texts("article .finding")) + cmp.Diff(cells, v.texts("#groups td")) +
		cmp.Diff([]string{strings.TrimSpace(in.SPARQL)}, v.texts("#query")); diff != "" {
		v.t.Errorf("%s (-aggregate +page):\n%s", in.Title, diff)
	}
}

func TestExplore_AWalkInChromium(t *testing.T) {
	endpoint := testbed.Serve(t, testbed.Oxigraph, gen.Demo(1).Reader()).URL
	chrome, u := chromium.Start(t), newUser(t)
	v := visitor{u, chromium.Open(chrome, t, u.explore(endpoint))}
	_, err := chromedp.CallBrowser(v.tab.Ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: u.home})
	check(t, err)
	aggregate := func(flags ...string) []string {
		return append([]string{"aggregate", endpoint, "--offline", "--class", "Company"}, flags...)
	}
	insightOf := func(flags ...string) insight.Insight {
		return decode[insight.Insight](t, u.run(aggregate(append(flags, "--format", "json")...)...))
	}

	// A cold start shows the classes and the cost, and reads nothing unasked.
	v.tab.Await(`all("#cost")[0]?.innerText.includes("requests")`)
	contains(t, strings.Join(v.texts(".classes a"), " "), "Company1,200")
	u.fails(exitFailed, "no finished crawl", "analyze", endpoint, "--offline")
	v.fitsAPhone()
	v.click("#read")
	v.tab.Await(`all("article .chart").length > 0 && !all("#job").length`)
	var headlines []string
	for _, in := range u.analyze(endpoint, "--offline").Insights {
		headlines = append(headlines, in.Headline)
	}
	chromium.Want(v.tab, `all("article h2").map((h) => h.textContent)`, headlines)
	v.fitsAPhone()

	// A finding, narrowed down to, and the slice behind its first bar.
	v.choose("set", "companies (1,200)")
	v.choose("with", "emissions (kilotonnes)")
	v.choose("question", "Which groups differ?")
	v.press("form.lists button")
	emissions := insightOf("--by", "industry", "--measure", "emissions")
	industry := emissions.Groups[0]
	contains(t, v.texts("article .finding")[0], industry.Labels[0], human.Number(industry.Value))
	v.tab.Click("article [name=pin]")
	v.tab.Await(`all("[aria-pressed=true]").length == 1`)
	pinned := v.texts("article h2")[:1]
	v.click("article .bars tbody .track")
	size := insightOf("--by", "industry")
	facts := size.Groups[slices.IndexFunc(size.Groups, func(g insight.Group) bool { return g.Keys[0] == industry.Keys[0] })].Facts
	contains(t, v.texts("h1")[0], industry.Labels[0], human.Int(facts)+" of the 1,200 companies")
	slice := "industry=" + industry.Labels[0]
	within := u.analyze(endpoint, "--offline", "--class", "Company", "--slice", slice).Insights
	chromium.Want(v.tab, `all("article .finding")[0].textContent`, within[0].Finding)

	// The comparison, and the facts.
	v.press(`.tabs [href^="/differences"]`)
	contains(t, v.texts("article .finding")[0], "The median of “emissions (kilotonnes)” is")
	contains(t, v.texts(".hint")[0], fmt.Sprintf("%d companies against %s others", facts, human.Int(1200-facts)))
	v.fitsAPhone()
	v.click(`.tabs [href^="/facts"]`)
	largest := insightOf("--by", "self", "--measure", "emissions", "--func", "max", "--slice", slice).Groups[0]
	contains(t, largest.Labels[0], v.texts("#facts tbody th a")[0])
	chromium.Want(v.tab, `"<" + all("#facts .web")[0].href + ">"`, largest.Keys[0])
	v.fitsAPhone()
	v.click("[rel=next]")
	contains(t, v.texts("#span")[0], "51–", "of "+human.Int(facts))

	// A chart of the slice, a changed measure, and Back.
	v.click(`.tabs [href^="/chart"]`)
	v.choose("by", "headquarters")
	v.choose("func", "highest")
	v.press("form.lists button")
	before := insightOf("--by", "headquarters", "--measure", "emissions", "--func", "max", "--slice", slice)
	v.shows(before)
	v.choose("measure", "employees")
	v.press("form.lists button")
	v.shows(insightOf("--by", "headquarters", "--measure", "employees", "--func", "max", "--slice", slice))
	v.fitsAPhone()
	v.follow(func() { chromium.Get[bool](v.tab, `setTimeout(() => history.back()); true`) })
	v.shows(before)
	v.tab.Await(`all("[name=measure]")[0].selectedOptions[0].text == "emissions (kilotonnes)"`)

	// The check, the query and the downloads.
	v.click("[name=check]")
	v.tab.Await(`all("#outcome")[0]?.textContent.includes("agrees")`)
	chromium.Get[bool](v.tab, `var copied = new Promise((resolve) => { navigator.clipboard.writeText = async (text) => resolve(text); }); true`)
	v.tab.Click(".query summary")
	v.tab.Click("[data-copy]")
	chromium.Want(v.tab, `copied`, strings.TrimSpace(before.SPARQL))
	_, rows := v.download("#csv", ".csv")
	if diff := cmp.Diff("\ufeff"+u.run(aggregate("--by", "headquarters", "--measure", "emissions", "--func", "max", "--slice", slice, "--format", "csv")...), string(rows)); diff != "" {
		t.Errorf("the CSV (-aggregate +download):\n%s", diff)
	}
	_, svg := v.download("#svg", ".svg")
	contains(t, string(svg), before.Groups[0].Labels[0], human.Number(before.Groups[0].Value))
	_, picture := v.download("[data-png]", ".png")
	if config, err := png.DecodeConfig(bytes.NewReader(picture)); err != nil || config.Width < 1000 {
		t.Errorf("the PNG is %+v: %v", config, err)
	}

	// The trail leads back, and the pins make a report.
	v.click("[name=pin]")
	pinned = append(pinned, before.Headline)
	v.click(".steps a")
	chromium.Want(v.tab, `all("article h2").map((h) => h.textContent)`, headlines)
	v.click(`.top [href^="/pins"]`)
	path, _ := v.download("#save", ".html")
	chromium.Want(chromium.Open(chrome, t, "file://"+path), `all(".insight h2 span").map((h) => h.textContent)`, pinned)
}

func TestExplore_ItsTOMLGivesAnalyzeTheSameFindings(t *testing.T) {
	endpoint := testbed.Serve(t, testbed.Oxigraph, gen.Demo(1).Reader()).URL
	chrome, u := chromium.Start(t), newUser(t)
	first := u.analyze(endpoint).Insights
	v := visitor{u, chromium.Open(chrome, t, u.explore(endpoint, "--offline"))}
	v.tab.Await(`all(".hide").length`)
	v.tab.Click(".hide summary")
	v.click(".hide a")
	v.tab.Click(".hide summary")
	v.click(".hide a:last-child")
	v.click(`.top [href^="/corrections"]`)
	v.choose("set", "companies (1,200)")
	v.press("form[data-follows] button")
	v.choose("property", "employees")
	v.choose("as", "has the unit…")
	v.tab.Do(chromedp.SendKeys(chromedp.CSS("[name=value]"), `"heads"`))
	v.click("#correct")
	v.tab.Await(`all("#correct").length`)
	v.choose("property", "headquarters")
	v.choose("as", "is an identifier")
	v.click("#correct")
	v.tab.Await(`all(".choices li").length == 4`)
	contains(t, strings.Join(v.texts(".choices span"), "\n"), first[0].Headline, `“employees” is in "heads"`, "Read “headquarters” as: identifier")
	v.fitsAPhone()
	u.write("choices.toml", v.texts("#toml")[0])

	var want []string
	for _, in := range u.analyze(endpoint, "--offline", "--config", "choices.toml").Insights {
		if want = append(want, in.Finding); in.ID == first[0].ID || in.ID == first[1].ID {
			t.Errorf("%q is still there", in.Headline)
		}
	}
	v.click(".primary")
	chromium.Want(v.tab, `all("article .finding").map((p) => p.textContent)`, want)
}

func TestExplore_KeepsCredentialsOffItsPages(t *testing.T) {
	const secret = "s3cr3t-t0ken"
	endpoint := testbed.Serve(t, testbed.Oxigraph, gen.Flat(gen.Shape{Facts: 50, Dimensions: 1, Values: 3, Measures: 1}, 1).Reader()).URL
	u := newUser(t, "SPADE_TOKEN="+secret)
	flags := []string{endpoint, "--header", "X-Key: " + secret}
	u.run(append([]string{"analyze"}, flags...)...)
	site := u.explore(flags...)
	for _, path := range []string{"", "start", "chart", "chart.svg", "facts", "corrections", "changes", "?set=x"} {
		reply, err := http.Get(site + path)
		check(t, err)
		page, err := io.ReadAll(reply.Body)
		check(t, err)
		if reply.Body.Close(); len(page) == 0 || bytes.Contains(page, []byte(secret)) {
			t.Errorf("/%s is empty, or has the secret", path)
		}
	}
}

func TestExploreAndExport_WrongUsage(t *testing.T) {
	u, endpoint := newUser(t), "http://127.0.0.1:1/never-contacted"
	u.fails(exitUsage, "--listen", "explore", endpoint, "--listen", "7723")
	u.fails(exitFailed, "nothing is cached", "explore", endpoint, "--offline", "--listen", "127.0.0.1:0")
	u.fails(exitUsage, "--dismiss", "explore", endpoint, "--dismiss", "1")
	u.fails(exitUsage, "exactly one fact set", "export", endpoint, "--out", "a.csv")
	u.fails(exitUsage, ".csv or .sqlite", "export", endpoint, "--class", "C", "--out", "a.xlsx")
	u.fails(exitUsage, ".csv or .sqlite", "export", endpoint, "--class", "C")
	u.fails(exitUsage, "overwrite the cache", "export", endpoint, "--class", "C", "--out", "a.sqlite", "--cache", "a.sqlite")
}

func TestExport_SaysThatItIsASample(t *testing.T) {
	endpoint := testbed.Serve(t, testbed.Oxigraph, gen.Flat(gen.Shape{Facts: 50, Dimensions: 1, Values: 3, Measures: 1}, 1).Reader()).URL
	u := newUser(t)
	contains(t, u.expect(exitDone, "export", endpoint, "--class", "Fact", "--max-facts", "20", "--out", "facts.csv").stderr, "a sample of 20 of the 50")
	if rows, err := csv.NewReader(strings.NewReader(u.read("facts.csv"))).ReadAll(); err != nil || len(rows) != 21 {
		t.Errorf("%d rows: %v", len(rows), err)
	}
}
