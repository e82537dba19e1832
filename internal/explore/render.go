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
	ownStyle string
	style    = page.Style() + ownStyle
)

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{"line": human.Line, "int": human.Int[int]}).ParseFS(markup, "assets/*.html"))
})

// A link is a text that leads somewhere, unless To is empty.
type link struct {
	Text, To string
	Current  bool
}

// A frame is what stands around every page.
type frame struct {
	Title, Source string
	Home          view
	Menu          []link
	Job           *banner
	// Pending is set while a part of the page is being worked out.
	Pending bool
	Crawled string
}

func (s *server) frame(v *visit, title string) frame {
	home, path := v.home(), v.r.URL.Path
	f := frame{Title: title, Source: s.name(), Home: home, Job: s.bannerAt(path, v.address())}
	f.Pending = f.Job != nil && f.Job.Progress != nil
	section := path
	if slices.Contains([]string{"/differences", "/facts", "/chart"}, path) {
		section = "/"
	}
	for _, item := range []link{
		{Text: "Explore", To: "/"},
		{Text: "Data", To: "/start"},
		{Text: counted("Corrections", v.countChoices()), To: "/corrections"},
		{Text: "Changes", To: "/changes"},
		{Text: counted("Pinned", len(s.pins.all())), To: "/pins"},
	} {
		f.Menu = append(f.Menu, link{item.Text, home.At(item.To), item.To == section})
	}
	if v.openCrawl != nil {
		f.Crawled = caption.Time(v.crawledAt)
	}
	return f
}

func (s *server) name() string { return page.Name(s.Client.URL()) }

func counted(text string, n int) string {
	if n == 0 {
		return text
	}
	return text + " (" + human.Int(n) + ")"
}

// render writes a page by its template. All text in it stays text.
func (v *visit) render(name string, status int, data any) error {
	var b bytes.Buffer // so that a failure leaves no half page
	if err := templates().ExecuteTemplate(&b, name, data); err != nil {
		return err
	}
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.w.WriteHeader(status)
	_, _ = b.WriteTo(v.w) // the browser may have gone
	return nil
}

func (v *visit) show(name string, data any) error { return v.render(name, http.StatusOK, data) }

func (s *server) showProblem(v *visit, p problem) {
	data := struct {
		frame
		Text string
	}{s.frame(v, "That did not work"), human.Line(p.text)}
	if err := v.render("problem", p.status, data); err != nil {
		http.Error(v.w, data.Text, p.status)
	}
}

// showWaiting stands in for a page whose crawl is being read, or being opened.
func (s *server) showWaiting(v *visit, opening *progress) error {
	data := struct {
		frame
		Opening *progress
	}{s.frame(v, "Looking for what stands out"), opening}
	data.Pending = true
	return v.render("waiting", http.StatusAccepted, data)
}

var notInFileNames = regexp.MustCompile(`[^\pL\pN]+`)

// download sends what write gives, as a file that is named after a title.
func (v *visit) download(title, extension string, write func(io.Writer) error) error {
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
	v.w.Header().Set("Content-Type", types[extension]+"; charset=utf-8")
	v.w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": file}))
	_, _ = b.WriteTo(v.w) // the browser may have gone
	return nil
}

func asset(mediaType, content string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", mediaType+"; charset=utf-8")
		_, _ = io.WriteString(w, content) // the browser may have gone
	}
}

// An option is one of a list to choose from.
type option struct {
	Value, Text string
	Selected    bool
}

// A group is some options under a heading, which may be empty.
type group struct {
	Heading string
	Options []option
}

// A menu is a select element.
type menu struct {
	Name, Label string
	Groups      []group
}

// newMenu drops the groups that are empty, and marks the option with a value.
func newMenu(name, label, value string, groups ...group) menu {
	m := menu{Name: name, Label: label}
	for _, g := range groups {
		marked := group{Heading: g.Heading}
		for _, o := range g.Options {
			marked.Options = append(marked.Options, option{o.Value, human.Line(o.Text), o.Value == value})
		}
		if len(g.Options) > 0 {
			m.Groups = append(m.Groups, marked)
		}
	}
	return m
}

// none is the group with the option of choosing nothing.
func none(text string) group { return group{Options: []option{{Text: text}}} }

func valuesOf(g group) (values []string) {
	for _, o := range g.Options {
		values = append(values, o.Value)
	}
	return values
}
