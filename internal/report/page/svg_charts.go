package page

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/internal/report/chart"
)

var (
	quiet   = font{size: 12, colour: "quiet"}
	rule    = pen{stroke: "rule", width: 1}
	axis    = pen{stroke: "quiet", width: 1}
	average = pen{stroke: "text", width: 1, dashed: true}
)

func (f font) at(anchor string) font {
	f.anchor = anchor
	return f
}

// penOf returns the pen of a mark in a colour.
func penOf(m chart.Mark, colour string) pen {
	switch {
	case m.Incomplete:
		return pen{fill: "paper", stroke: colour, width: 1.2, dashed: true}
	case m.StandsOut:
		return pen{fill: "hot"}
	case m.Thin:
		return pen{fill: "paper", stroke: colour, width: 1.2}
	}
	return pen{fill: colour}
}

func (p *picture) bars(c chart.Chart) {
	const gap = 12
	names := strings.Join(c.Dimensions, " · ")
	labels, values := widthOf(names, quiet.size), 0.0
	for _, row := range c.Bars.Rows {
		labels, values = max(labels, widthOf(strings.Join(row.Labels, " · "), small)), max(values, widthOf(row.Text, small))
	}
	labels = min(labels, pictureWidth*0.45)
	left := margin + labels + values + 2*gap
	x := func(at float64) float64 { return left + at*(right-left) }

	p.text(margin, p.y+8, labels, names, quiet)
	p.text(margin+labels+gap, p.y+8, right-margin-labels, c.Quantity, quiet)
	p.y += 20
	p.line(margin, p.y, right, p.y, rule)
	top := p.y
	for _, row := range c.Bars.Rows {
		if row.Break {
			p.line(margin, p.y, right, p.y, pen{stroke: "rule", width: 1, dashed: true})
		}
		y, f := p.y+rowHeight/2, font{size: small, colour: "text"}
		if row.StandsOut {
			f.colour, f.bold = "hot-text", true
		}
		p.text(margin, y, labels, strings.Join(row.Labels, " · "), f)
		p.text(left-gap, y, values, row.Text, f.at("end"))
		if from, to := x(min(c.Bars.Zero, row.At)), x(max(c.Bars.Zero, row.At)); c.Years {
			p.line(left, y, right, y, rule)
			p.dot(x(row.At), y, 5.5, penOf(row.Mark, "stroke"))
		} else if row.Value != 0 {
			p.box(from, y-8, max(1.5, to-from), 16, penOf(row.Mark, "ink"))
		}
		p.y += rowHeight
	}
	if c.Bars.Zero > 0 && !c.Years {
		p.line(x(c.Bars.Zero), top, x(c.Bars.Zero), p.y, axis)
	}
	if c.Overall != nil {
		p.line(x(c.Overall.At), top, x(c.Overall.At), p.y, average)
	}
}

func (p *picture) lines(d drawing) {
	const height, names = 300.0, 150.0
	l := d.Lines
	p.paragraph(l.Axis, quiet)
	left, end, top := margin, right-20, p.y+20
	for _, tick := range l.Ticks {
		left = max(left, margin+widthOf(tick.Text, quiet.size)+10)
	}
	if len(d.Plot.Names) > 0 {
		end = right - names
	}
	x := func(at float64) float64 { return left + at*(end-left) }
	y := func(at float64) float64 { return top + (1-at)*height }
	for _, tick := range l.Ticks {
		p.line(left, y(tick.At), end, y(tick.At), rule)
		p.text(left-10, y(tick.At), left, tick.Text, quiet.at("end"))
	}
	for _, tick := range l.Times {
		p.line(x(tick.At), y(0), x(tick.At), y(0)+5, axis)
		p.text(x(tick.At), y(0)+16, names, tick.Text, quiet.at("middle"))
	}
	if d.Overall != nil {
		p.line(left, y(d.Overall.At), end, y(d.Overall.At), average)
	}
	for i, s := range slices.Backward(l.Series) { // what stands out comes last
		p.series(s, hue(seriesClass(l, i)), d.Plot.Crowded, x, y)
	}
	for _, c := range d.Plot.Callouts {
		text, shift := l.Periods[c.Period]+": "+c.Text, -16.0
		if c.Under {
			shift = 16
		}
		anchor := []string{"start", "middle", "end"}[min(2, int(3*c.X))]
		p.text(x(c.X), y(c.Y)+shift, end-left, text, font{size: 12, colour: hue(c.Class), bold: true, anchor: anchor})
	}
	for _, name := range endLabels(l, math.MaxInt) { // each is cut to one line
		p.text(end+10, y(1-name.Top), names-10, name.Text, font{size: 12, colour: hue(name.Class)})
	}
	p.text((left+end)/2, y(0)+36, end-left, l.Across, quiet.at("middle"))
	p.y = y(0) + 44
}

// hue returns the colour among the CSS classes of a series.
func hue(class string) string { return class[strings.LastIndexByte(class, ' ')+1:] }

func (p *picture) series(s chart.Series, colour string, crowded bool, x, y func(float64) float64) {
	width := 1.7
	if s.StandsOut {
		width = 2.6
	}
	for i, point := range s.Points {
		if point.Joined {
			before := s.Points[i-1]
			p.line(x(before.X), y(before.Y), x(point.X), y(point.Y), pen{stroke: colour, width: width, dashed: !s.Solid(i)})
		}
	}
	for _, d := range newCurve(s, "").Dots {
		switch {
		case d.StandsOut && s.Label != "":
			p.dot(x(d.X), y(d.Y), 5.5, pen{fill: colour})
		case d.StandsOut:
			p.dot(x(d.X), y(d.Y), 5.5, pen{fill: "hot"})
		case !crowded || d.Alone || d.Thin || d.Incomplete:
			p.dot(x(d.X), y(d.Y), 3, penOf(d.Mark, colour))
		}
	}
}

func (p *picture) grid(c chart.Chart) {
	const headLines, headSize = 3, 11.0
	g := c.Grid
	labels := widthOf(g.Down, quiet.size)
	for _, row := range g.Rows {
		labels = max(labels, widthOf(row.Label, small))
	}
	labels = min(labels, pictureWidth*0.28)
	left := margin + labels + 10
	width := min(130, (right-left)/float64(len(g.Columns)))
	middle := func(column int) float64 { return left + (float64(column)+0.5)*width }

	p.paragraph(c.Quantity, quiet)
	p.text(left+width*float64(len(g.Columns))/2, p.y+8, right-left, g.Across, quiet.at("middle"))
	heads, deepest := make([][]string, len(g.Columns)), 1
	for column, head := range g.Columns {
		lines := wrapped(head, width, headSize)
		if len(lines) > headLines {
			lines = append(lines[:headLines-1], strings.Join(lines[headLines-1:], " "))
		}
		heads[column], deepest = lines, max(deepest, len(lines))
	}
	p.y += 24 + 14*float64(deepest)
	p.text(margin, p.y-10, labels, g.Down, quiet)
	for column, lines := range heads {
		for i, line := range lines {
			p.text(middle(column), p.y+4-14*float64(len(lines)-i), width, line, font{size: headSize, colour: "text", anchor: "middle"})
		}
	}
	for _, row := range g.Rows {
		p.text(margin, p.y+rowHeight/2, labels, row.Label, font{size: small, colour: "text"})
		for column, cell := range row.Cells {
			if cell != nil {
				p.cell(cell, middle(column), width)
			}
		}
		p.y += rowHeight + 3
	}
}

func (p *picture) cell(c *chart.Cell, middle, width float64) {
	with, f, text := pen{fill: fmt.Sprint("s", c.Shade)}, font{size: 12, colour: "text", anchor: "middle", bold: c.StandsOut}, c.Text
	if c.StandsOut {
		with.stroke, with.width = "hot", 2.5
	}
	if c.Shade >= chart.MaxShade-1 {
		f.colour = "on-deep"
	}
	if c.Thin {
		text = "(" + text + ")"
	}
	p.box(middle-width/2+1.5, p.y, width-3, rowHeight, with)
	p.text(middle, p.y+rowHeight/2, pictureWidth, text, f) // a number is never truncated
}
