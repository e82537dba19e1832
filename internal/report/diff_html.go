package report

import (
	"html/template"
	"strings"
	"sync"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

var diffTemplate = sync.OnceValue(func() *template.Template {
	rows := func(c insight.Change) (rows [][4]string) {
		for _, g := range c.Groups[:min(len(c.Groups), diffRows)] {
			r := newChangeRow(c, g)
			rows = append(rows, [4]string{r.group, r.before, r.after, r.change})
		}
		return rows
	}
	return template.Must(template.New("").Funcs(template.FuncMap{
		"line": human.Line, "terms": termNews, "name": changeName, "rows": rows, "andMore": andMore, "closing": diffClosing,
	}).Parse(`
{{- range .Warnings}}<p class="notice">{{line .}}</p>{{end}}
{{- range terms .}}<p class="finding"><b>{{.Term}}:</b> {{.Text}}</p>{{end}}
{{- range .Changes}}
<article>
  <h2>{{line (name .)}}</h2>
  <p class="finding">{{line .Note}} {{line .Finding}}</p>
  {{- with rows .}}
  <div class="data"><table>
    <thead><tr><th scope="col">group<th scope="col" class="n">before<th scope="col" class="n">after<th scope="col" class="n">change</thead>
    {{- range .}}
    <tr><td>{{index . 0}}<td class="n">{{index . 1}}<td class="n">{{index . 2}}<td class="n">{{index . 3}}
    {{- end}}
  </table></div>
  {{- end}}
  {{- with andMore (len .Groups)}}<p class="more">{{.}}</p>{{end}}
</article>
{{- end}}
{{- with closing .}}<p class="finding">{{.}}</p>{{end}}`))
})

// DiffHTML returns what changed between two runs as a part of a page.
func DiffHTML(d *insight.Diff) (template.HTML, error) {
	var text strings.Builder
	err := diffTemplate().Execute(&text, d)
	return template.HTML(text.String()), err
}
