package explore

import (
	"bytes"
	"embed"
	"html/template"
	"io"
	"mime"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
	"github.com/spade/spade/internal/report/page"
)

var (
	//go:embed assets/*.html
	markup embed.FS
	//go:embed assets/explore.js
	script string
	//go:embed assets/explore.css
	style string
)

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{"line": human.Line, "int": human.Int[int]}).ParseFS(markup, "assets/*.html"))
})

// A link is shown as plain text if To is empty.
type link struct {
	Text, To string
	Current  bool
}

// A layout holds what every page shows around its content.
type layout struct {
	Title, Source string
	Home          view
	Menu          []link
	Job           *banner
	// Pending makes the page poll, since a part of it is still being computed.
	Pending bool
	Crawled string
}

func (s *server) layout(req *request, title string) layout {
	home, path := req.choicesOnly(), req.http.URL.Path
	f := layout{Title: title, Source: s.name(), Home: home, Job: s.bannerAt(path, req.address())}
	f.Pending = f.Job != nil && f.Job.Progress != nil
	section := path
	if slices.Contains([]string{"/differences", "/facts", "/chart"}, path) {
		section = "/"
	}
	for _, item := range []link{
		{Text: "Explore", To: "/"},
		{Text: "Data", To: "/start"},
		{Text: withCount("Corrections", req.countChoices()), To: "/corrections"},
		{Text: "Changes", To: "/changes"},
		{Text: withCount("Pinned", len(s.pins.all())), To: "/pins"},
	} {
		f.Menu = append(f.Menu, link{item.Text, home.At(item.To), item.To == section})
	}
	if req.openCrawl != nil {
		f.Crawled = caption.Time(req.crawledAt)
	}
	return f
}

func (s *server) name() string { return page.Name(s.Client.URL()) }

func withCount(text string, n int) string {
	if n == 0 {
		return text
	}
	return text + " (" + human.Int(n) + ")"
}

// render writes a page: the named template within the layout, which data must embed.
func (req *request) render(name string, status int, data any) error {
	var b bytes.Buffer // so that a failure sends no partial page
	for _, part := range []string{"top", name, "bottom"} {
		if err := templates().ExecuteTemplate(&b, part, data); err != nil {
			return err
		}
	}
	req.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	req.w.WriteHeader(status)
	_, _ = b.WriteTo(req.w) // the browser may have gone
	return nil
}

func (req *request) show(name string, data any) error { return req.render(name, http.StatusOK, data) }

func (s *server) showError(req *request, p httpError) {
	data := struct {
		layout
		Text string
	}{s.layout(req, "That did not work"), human.Line(p.text)}
	if err := req.render("error", p.status, data); err != nil {
		http.Error(req.w, data.Text, p.status)
	}
}

// showWaiting is shown in place of a page whose crawl is still being read or opened.
func (s *server) showWaiting(req *request, opening *progress) error {
	data := struct {
		layout
		Opening *progress
	}{s.layout(req, "Looking for what stands out"), opening}
	data.Pending = true
	return req.render("waiting", http.StatusAccepted, data)
}

var notInFileNames = regexp.MustCompile(`[^\pL\pN]+`)

// download sends the output of write as a file, named after title.
func (req *request) download(title, extension string, write func(io.Writer) error) error {
	const longest = 60
	var b bytes.Buffer
	if extension == ".csv" {
		b.WriteString("\ufeff") // without it, Excel misreads UTF-8
	}
	if err := write(&b); err != nil {
		return err
	}
	name := []rune(notInFileNames.ReplaceAllString(strings.ToLower(title), "-"))
	file := strings.Trim(string(name[:min(longest, len(name))]), "-") + extension
	types := map[string]string{".csv": "text/csv", ".svg": "image/svg+xml", ".html": "text/html"}
	req.w.Header().Set("Content-Type", types[extension]+"; charset=utf-8")
	req.w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": file}))
	_, _ = b.WriteTo(req.w) // the browser may have gone
	return nil
}

func asset(mediaType, content string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", mediaType+"; charset=utf-8")
		_, _ = io.WriteString(w, content) // the browser may have gone
	}
}
