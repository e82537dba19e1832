package page

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report"
	"github.com/spade/spade/internal/report/reporttest"
	"github.com/spade/spade/internal/testbed/chromium"
)

func open(browser context.Context, t *testing.T, r *insight.Result, histories map[string]History) chromium.Tab {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(path, []byte(render(t, r, histories)), 0o600); err != nil {
		t.Fatal(err)
	}
	return chromium.Open(browser, t, "file://"+path)
}

func TestInABrowser(t *testing.T) {
	browser, r := chromium.Start(t), reporttest.Result()

	t.Run("charts are drawn", func(t *testing.T) {
		p := open(browser, t, r, nil)
		for _, width := range []int64{1200, 360} {
			p.Do(chromedp.EmulateViewport(width, 900))
			chromium.Want(p, `document.documentElement.scrollWidth <= innerWidth`, true)
			chromium.Want(p, `all(".insight .chart").filter((c) => c.offsetHeight > 80 && c.querySelector(".hot").getBoundingClientRect().width > 0).length`, len(r.Insights))
			// 21,000 against 14,000.
			chromium.Want(p, `var [a, b] = all("#insight-1 .bar"); Math.round(10 * a.offsetWidth / b.offsetWidth)`, 15)
			chromium.Want(p, `all(".stroke")[0].getAttribute("d").match(/M/g).length`, 3)
			chromium.Want(p, `all(".arc").filter((a) => a.getTotalLength() > 0).length`, len(r.Outline.Links))
		}
	})

	t.Run("the labels of lines are clear of each other", func(t *testing.T) {
		p := open(browser, t, reporttest.Findings(), nil)
		for _, width := range []int64{1200, 360} {
			p.Do(chromedp.EmulateViewport(width, 900))
			chromium.Want(p, `document.documentElement.scrollWidth <= innerWidth`, true)
			chromium.Want(p, `all(".names span").length`, 10)
			chromium.Want(p, `var labels = all(".names span, .time, .callout");
				var overlap = (a, b) => a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom;
				labels.filter((a) => labels.some((b) => a != b && overlap(a.getBoundingClientRect(), b.getBoundingClientRect()))).map((a) => a.textContent)`, []string{})
		}
	})

	t.Run("a table sorts", func(t *testing.T) {
		p := open(browser, t, r, nil)
		const values = `all("#insight-4 .data td:nth-child(2)").map((c) => c.textContent)`
		p.Click("#insight-4 .data summary")
		p.Click("#insight-4 .data th:nth-child(2) button")
		chromium.Want(p, values, []string{"2,800,000,000", "1,100,000,000", "0", "-4,000,000", "-1,600,000,000"})
		p.Do(chromedp.KeyEvent("\r"))
		chromium.Want(p, values, []string{"-1,600,000,000", "-4,000,000", "0", "1,100,000,000", "2,800,000,000"})
		chromium.Want(p, `all("[aria-sort]").map((h) => h.ariaSort)`, []string{"ascending"})
	})

	t.Run("a table downloads", func(t *testing.T) {
		p := open(browser, t, r, nil)
		chromium.Want(p, `var saved = new Promise((resolve) => {
			let file;
			URL.createObjectURL = (blob) => { file = blob; return "#"; };
			HTMLAnchorElement.prototype.click = async function () { resolve([this.download, await file.text()]); };
		}); true`, true)
		p.Click("#insight-1 .data summary")
		p.Click("#insight-1 [data-csv]")
		var csv strings.Builder
		if err := report.CSV(&csv, r.Insights[0]); err != nil {
			t.Fatal(err)
		}
		chromium.Want(p, `saved`, []string{"insight-1.csv", csv.String()})
	})

	t.Run("a query copies", func(t *testing.T) {
		p := open(browser, t, r, nil)
		chromium.Want(p, `var copied = new Promise((resolve) => { navigator.clipboard.writeText = async (text) => resolve(text); }); true`, true)
		p.Click("#insight-1 .query summary")
		p.Click("#insight-1 [data-copy]")
		chromium.Want(p, `copied`, strings.TrimSpace(r.Insights[0].SPARQL))
		chromium.Want(p, `all("#status")[0].textContent`, "Copied")
	})

	t.Run("hostile text is inert", func(t *testing.T) {
		hostile := reporttest.Hostile(reporttest.Attack)
		p := open(browser, t, hostile, map[string]History{hostile.Insights[0].ID: {Change: reporttest.Attack}})
		chromium.Want(p, `"pwned" in window`, false)
		chromium.Want(p, `all("script, img, [onerror]").length`, 1)
		chromium.Want(p, `all("a").map((a) => a.getAttribute("href")).filter((href) => !/^#(insight-\d+|graph)$/.test(href))`, []string{})
		chromium.Want(p, `all(".insight h2").filter((h) => h.textContent.includes("<script>window.pwned=1</script>")).length`, len(hostile.Insights))
	})
}
