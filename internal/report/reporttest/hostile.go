package reporttest

import (
	"github.com/spade/spade/insight"
	"github.com/spade/spade/rdf"
)

// Attack is text that tries to break out of every format. If it runs as a
// script, it sets window.pwned.
const Attack = `=1+1 "'></title></style></script><img src=x onerror="window.pwned=1"><script>window.pwned=1</script>` +
	"\x1b[2J\u009b31m\u202e\r\n# [a](javascript:window.pwned=1) | ``` {{.}}"

// Hostile returns [Findings] and [Result] in one, with text before every string that a graph or a user
// can supply, and with keys that are javascript: IRIs.
func Hostile(text string) *insight.Result {
	r := Findings()
	r.Insights = append(Result().Insights, r.Insights...)
	taint := func(fields ...*string) {
		for _, field := range fields {
			*field = text + *field
		}
	}
	taint(&r.Endpoint, &r.Score, &r.Gaps[0], &r.Warnings[0], &r.Warnings[1], &r.LeftOut[0].Label, &r.LeftOut[0].Reason)
	taint(&r.FactSets[0].Label, &r.Outline.Classes[0].Label, &r.Outline.Properties[0].Label, &r.Outline.Links[0].Label)
	taint(&r.About[0], &r.Warnings[4], &r.PassedOver[0].Title, &r.PassedOver[0].Reason)
	for i := range r.Insights {
		in := &r.Insights[i]
		if in.Rank = i + 1; in.Headline != "" {
			taint(&in.Headline)
		}
		for j := range in.Slice {
			taint(&in.Slice[j].Label, &in.Slice[j].Labels[0])
		}
		taint(&in.ID, &in.Title, &in.Finding, &in.FactSet.Label, &in.FactSet.Noun, &in.FactSet.Bias, &in.NoQuery)
		in.Warnings, in.Folded = []string{text}, []insight.Twin{{ID: text, Title: text, Reason: text}}
		if in.SPARQL != "" {
			taint(&in.SPARQL)
		}
		if in.Measure != nil {
			in.Measure = new(*in.Measure)
			taint(&in.Measure.Label, &in.Measure.Unit)
		}
		for d := range in.Dimensions {
			taint(&in.Dimensions[d].Label)
			for _, g := range in.Groups {
				taint(&g.Labels[d])
				if in.Dimensions[d].Scale == insight.Nominal {
					g.Keys[d] = rdf.NewIRI("javascript:window.pwned=1//" + g.Labels[d]).String()
				}
			}
		}
	}
	return r
}
