package report

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
	"github.com/spade/spade/internal/report/chart"
)

// An object is a node of a Vega-Lite specification, whose grammar is far too
// large to mirror in types.
type object = map[string]any

const (
	vegaInk    = "#4a7ba6"
	vegaAccent = "#d9600f"
)

// allFields makes a tooltip show every field, including the number of facts.
var allFields = object{"content": "data"}

// vegaSize is what fits in a chart of Vega-Lite's default size.
var vegaSize = chart.Size{Rows: 25, Columns: 20, Series: 5}

// VegaLite writes a Vega-Lite 5 specification of an insight's chart, with the
// data inline. Fields have fixed names, since Vega-Lite reads dots and
// brackets in a name as a path and pastes names into expressions.
func VegaLite(w io.Writer, in *insight.Insight) error {
	c := chart.New(in, vegaSize)
	var spec object
	switch {
	case c.Lines != nil:
		spec = vegaLines(c)
	case c.Grid != nil:
		spec = vegaGrid(c)
	default:
		spec = vegaBars(c)
	}
	notes := slices.Concat([]string{human.Line(in.Finding), caption.ChartTitle(in), caption.Sample(in), c.Cut}, caption.InsightWarnings(in))
	if c.Thin && c.Bars != nil {
		notes = append(notes, fmt.Sprintf("Pale: fewer than %d facts.", chart.FewFacts))
	}
	if c.Incomplete && c.Grid == nil {
		notes = append(notes, "Pale or dashed: an incomplete period.")
	}
	if c.Lines != nil && c.Lines.Truncated {
		notes = append(notes, "The axis does not start at zero.")
	}
	subtitle := []string{}
	for _, note := range notes {
		subtitle = append(subtitle, wrap(note, defaultWidth)...)
	}
	spec["$schema"] = "https://vega.github.io/schema/vega-lite/v5.json"
	spec["title"] = object{"text": caption.Heading(in), "subtitle": subtitle, "anchor": "start"}
	spec["description"] = human.Line(in.Finding)
	spec["usermeta"] = object{"id": human.Escape(in.ID), "basis": caption.Basis(in), "sparql": caption.Query(in.SPARQL)}
	enc := json.NewEncoder(w)
	enc.SetIndent("", "  ")
	return enc.Encode(spec)
}

func vegaBars(c chart.Chart) object {
	values, mark := []object{}, object{"type": "bar", "tooltip": allFields}
	if c.Bars != nil {
		names := uniqueNames{}
		for _, row := range c.Bars.Rows {
			values = append(values, datum(row.Mark, object{"group": names.name(strings.Join(row.Labels, " · "))}))
		}
		if c.Years {
			mark = object{"type": "point", "filled": true, "size": 80, "tooltip": allFields}
		}
	}
	return object{
		"data": object{"values": values}, "mark": mark, "width": 480,
		"encoding": object{
			"y": category("group", strings.Join(c.Dimensions, " · ")), "x": vegaValue(c), "color": highlight(vegaAccent, vegaInk),
			"opacity": object{"condition": object{"test": "datum.thin || datum.incomplete", "value": 0.4}, "value": 1},
		},
	}
}

func vegaGrid(c chart.Chart) object {
	g := c.Grid
	var values []object
	var columns []string
	rowNames, columnNames := uniqueNames{}, uniqueNames{}
	for _, column := range g.Columns {
		columns = append(columns, columnNames.name(column))
	}
	for _, row := range g.Rows {
		name := rowNames.name(row.Label)
		for i, cell := range row.Cells {
			if cell != nil {
				values = append(values, datum(cell.Mark, object{"row": name, "column": columns[i]}))
			}
		}
	}
	x, color := category("column", g.Across), vegaValue(c)
	x["scale"], x["axis"] = object{"domain": columns}, object{"labelAngle": -45}
	color["scale"], color["legend"] = object{"scheme": "blues"}, color["axis"]
	delete(color, "axis")
	return object{
		"data": object{"values": values}, "width": 560,
		"mark":     object{"type": "rect", "strokeWidth": 2, "tooltip": allFields},
		"encoding": object{"x": x, "y": category("row", g.Down), "color": color, "stroke": highlight(vegaAccent, "transparent")},
	}
}

func datum(m chart.Mark, place object) object {
	place["value"], place["facts"], place["standsOut"] = m.Value, m.Facts, m.StandsOut
	place["thin"], place["incomplete"] = m.Thin, m.Incomplete
	return place
}

// category encodes a field in the order of the data.
func category(field, title string) object {
	return object{"field": field, "type": "ordinal", "title": title, "sort": nil, "axis": object{"labelLimit": 360}}
}

func vegaValue(c chart.Chart) object {
	channel := object{"field": "value", "type": "quantitative", "title": c.Quantity, "axis": object{}}
	if c.Years {
		channel["scale"], channel["axis"] = object{"zero": false}, object{"format": "d"}
	}
	return channel
}

func highlight(marked, usual string) object {
	return object{"condition": object{"test": "datum.standsOut", "value": marked}, "value": usual}
}

// uniqueNames numbers repeated labels, which Vega-Lite would draw as one group.
type uniqueNames map[string]bool

func (seen uniqueNames) name(label string) string {
	name := label
	for n := 2; seen[name]; n++ {
		name = fmt.Sprintf("%s (%d)", label, n)
	}
	seen[name] = true
	return name
}

// The hues of series that stand out, and of the others.
var (
	vegaWarm = []string{vegaAccent, "#a8327f", "#8a6a00"}
	vegaCool = []string{vegaInk, "#1f7f78", "#6c7078", "#7566b5", "#55803a"}
)

// vegaLines places periods by the field "position", from 0 to 1, since Vega-Lite's time
// scale cannot show all of them, such as hours of the day or centuries.
func vegaLines(c chart.Chart) object {
	l := c.Lines
	var values []object
	var series, hues []string
	names := uniqueNames{}
	for i, s := range l.Series {
		name, palette := names.name(s.Label), vegaCool
		if s.StandsOut {
			palette = vegaWarm
		}
		series, hues = append(series, name), append(hues, palette[i%len(palette)])
		run := 0 // a line is drawn through each run of joined points
		for _, p := range s.Points {
			if !p.Joined {
				run++
			}
			values = append(values, datum(p.Mark, object{
				"time": l.Periods[p.Period], "position": p.X, "series": name, "run": run,
				"emphasis": s.StandsOut,
			}))
		}
	}
	y := vegaValue(c)
	y["scale"] = object{"domain": []float64{l.Scale.Min, l.Scale.Max}, "zero": false}
	if l.Shares {
		y["axis"] = object{"format": "%"}
	}
	color := object{"field": "series", "type": "nominal", "title": nil, "scale": object{"domain": series, "range": hues}}
	if l.Series[0].Label == "" {
		color["legend"] = nil
	}
	runs := object{"field": "run"}
	only := func(test string) []object { return []object{{"filter": test}} }
	return object{
		"data": object{"values": values}, "width": 560,
		"encoding": object{"x": vegaTime(l), "y": y, "color": color},
		"layer": []object{
			{"mark": object{"type": "line", "strokeDash": []int{3, 4}, "strokeWidth": 1}, "encoding": object{"detail": runs}},
			{"mark": "line", "transform": only("!datum.incomplete"), "encoding": object{
				"detail": runs, "strokeWidth": object{"condition": object{"test": "datum.emphasis", "value": 3}, "value": 1.5},
			}},
			{"mark": object{"type": "circle", "tooltip": allFields}, "encoding": object{
				"size":    object{"condition": object{"test": "datum.standsOut", "value": 120}, "value": 12},
				"opacity": object{"condition": object{"test": "datum.incomplete", "value": 0.4}, "value": 1},
			}},
		},
	}
}

func vegaTime(l *chart.Lines) object {
	var places []float64
	var labels []string
	for _, tick := range l.Times {
		places, labels = append(places, tick.At), append(labels, tick.Text)
	}
	// JSON arrays are expressions too, in which labels stay strings. Neither
	// finite numbers nor strings can fail to encode.
	at, _ := json.Marshal(places)
	texts, _ := json.Marshal(labels)
	return object{
		"field": "position", "type": "quantitative", "title": l.Across, "scale": object{"domain": []int{0, 1}},
		"axis": object{"values": places, "labelExpr": fmt.Sprintf("%s[indexof(%s, datum.value)]", texts, at), "grid": false},
	}
}
