package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
)

// A plot is one line on axes that start at zero.
type plot struct {
	x, y   string
	points []point
}

type point struct{ x, y float64 }

// save writes the plot as scaling-X.svg, if plots were asked for.
func (b *bench) save(p plot) error {
	if b.plots == "" {
		return nil
	}
	if err := os.MkdirAll(b.plots, 0o755); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(b.plots, "scaling-"+strings.ToLower(p.x)+".svg"), []byte(p.svg()), 0o644)
}

func (p plot) svg() string {
	const width, height, left, right, top, bottom = 300, 220, 48, 284, 14, 176
	var largest point
	for _, q := range p.points {
		largest = point{max(largest.x, q.x), max(largest.y, q.y)}
	}
	xs, ys := ticks(largest.x), ticks(largest.y)
	atX := func(x float64) float64 { return left + (right-left)*x/xs[len(xs)-1] }
	atY := func(y float64) float64 { return bottom - (bottom-top)*y/ys[len(ys)-1] }

	var svg strings.Builder
	add := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	add(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="11" text-anchor="middle">`, width, height)
	add(`<title>%s by %s</title><rect width="100%%" height="100%%" fill="#fff"/>`, p.y, strings.ToLower(p.x))
	for _, y := range ys {
		add(`<path d="M%d %.1fH%d" stroke="#ddd"/><text x="%d" y="%.1f" text-anchor="end">%s</text>`, left, atY(y), right, left-6, atY(y)+4, tickLabel(y))
	}
	for _, x := range xs {
		add(`<text x="%.1f" y="%d">%s</text>`, atX(x), bottom+16, tickLabel(x))
	}
	add(`<text x="%d" y="%d">%s</text>`, (left+right)/2, height-8, p.x)
	add(`<text transform="translate(13 %d) rotate(-90)">%s</text>`, (top+bottom)/2, p.y)
	var line []string
	for _, q := range p.points {
		line = append(line, fmt.Sprintf("%.1f,%.1f", atX(q.x), atY(q.y)))
		add(`<circle cx="%.1f" cy="%.1f" r="3" fill="#1f5fa8"/>`, atX(q.x), atY(q.y))
	}
	add(`<polyline points="%s" fill="none" stroke="#1f5fa8" stroke-width="2"/></svg>`, strings.Join(line, " "))
	return svg.String()
}

// ticks returns at most six round numbers from zero to at least largest.
func ticks(largest float64) []float64 {
	unit := math.Pow(10, math.Floor(math.Log10(largest/5)))
	step := 10 * unit
	for _, factor := range []float64{5, 2, 1} {
		if largest <= 5*factor*unit {
			step = factor * unit
		}
	}
	all := []float64{0}
	for all[len(all)-1] < largest {
		all = append(all, float64(len(all))*step)
	}
	return all
}

func tickLabel(v float64) string {
	if v >= 1e6 {
		return fmt.Sprintf("%.3gM", v/1e6)
	}
	if v >= 1e3 {
		return fmt.Sprintf("%.3gk", v/1e3)
	}
	return fmt.Sprintf("%.6g", v)
}
