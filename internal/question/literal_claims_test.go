package question_test

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
)

// This file checks what each template claims, read literally.

// ranks checks the leaders and those that they are "ahead of".
func (r *reading) ranks(all map[string][]string, leaders []string) {
	rest := maps.Clone(all)
	take := func(names []string, figure string, more bool) {
		best := math.Inf(-1)
		for _, facts := range rest {
			best = max(best, r.q.value(facts))
		}
		tied := filter(keys(rest), func(label string) bool { return direction(r.q.value(rest[label]), best) == 0 })
		named := filter(tied, func(label string) bool { return slices.Contains(names, label) })
		r.expect(len(named) == len(names) && more == (len(tied) > len(names)), "%q have the place of %q, with %v", tied, names, best)
		r.expect(r.says("tie"+figure) == (len(tied) > 1), "%d groups have %v", len(tied), best)
		r.figure("x"+figure, best)
		for _, label := range tied {
			delete(rest, label)
		}
	}
	take(leaders, "1", false)
	take(r.names("names2"), "2", r.says("others"))
	for _, leader := range leaders {
		r.isAbout(leader)
	}
}

func (r *reading) most() {
	var d dimension
	leaders := r.names("names1")
	if r.says("attr") {
		d = r.dimension(r.text["attr"])
	}
	if r.says("cond") {
		c := r.cond("cond")
		r.expect(leaders == nil || c.name == d.name && c.value == leaders[0], "the headline is about another group")
		d, leaders = c.dimension, []string{c.value}
	}
	all := groups(r.facts, d)
	r.ranks(all, leaders)
	r.shareOfFacts(condition{d, leaders[0]})
	r.figure("pct2", share(all[r.names("names2")[0]], r.base("known", d)))
}

func (r *reading) shareOfFacts(c condition) {
	facts, base := where(r.facts, c), r.base("known", c.dimension)
	r.count("x1", facts)
	r.count("n", base)
	r.figure("pct1", share(facts, base))
	r.figure("pct8", share(facts, r.facts))
}

func (r *reading) shareMarked() {
	r.shareOfFacts(r.cond("cond"))
	r.isAbout(r.cond("cond").value)
}

func (r *reading) total() {
	c := r.cond("cond")
	own, all := r.q.value(r.group(r.pool(), c)), r.q.value(r.base("known", c.dimension))
	r.ranks(groups(r.pool(), c.dimension), []string{c.value})
	r.calls("name", c.value)
	r.figure("x3", all)
	r.figure("pct", own/all)
	r.figure("pct8", own/r.q.value(r.pool()))
}

func (r *reading) namedTotal() {
	r.ranks(groups(r.pool(), r.dimension(r.text["attr"])), r.names("names1"))
}

func (r *reading) highestFact() {
	r.q = quantity{"highest", r.numbersOf(cmp.Or(r.text["attr"], "number of "+r.text["attr1"]))}
	r.ranks(groups(r.pool(), dimension{"name", func(fact string) []string { return []string{r.label(fact)} }}), r.names("names1"))
	r.count("n", map[bool][]string{true: r.pool(), false: r.facts}[r.says("known")])
	numbers := r.q.numbers(r.facts)
	r.figure("pct", slices.Max(numbers)/sum(numbers))
	r.figure("x3", median(numbers))
	r.figure("times", slices.Max(numbers)/median(numbers))
}

func (r *reading) highestValue() {
	c := r.cond("cond")
	r.q = quantity{"highest", r.numbersOf(r.text["attr"])}
	r.ranks(groups(r.pool(), c.dimension), []string{c.value})
	r.calls("name", c.value)
	r.count("n", map[bool][]string{true: r.base("known", c.dimension), false: r.facts}[r.says("known")])
}

func (r *reading) highestReading() {
	_, c := r.period(r.text["period1"])
	r.figure("x1", r.q.value(r.pool()))
	r.figure("x1", r.q.value(where(r.pool(), c)))
	r.figure("x2", r.q.value(filter(r.pool(), func(fact string) bool { return !c.holds(fact) })))
	r.isAbout(c.value)
}

func (r *reading) busiest() {
	c := r.cond("cond")
	all := groups(r.facts, c.dimension)
	for period, facts := range all {
		r.expect(period == c.value || len(facts) < len(all[c.value]), "%s has %d", period, len(facts))
	}
	r.shareOfFacts(c)
	r.isAbout(c.value)
}

func (r *reading) highestInCube() {
	d := r.dimension(r.text["attr"])
	all := groups(r.pool(d), d)
	r.ranks(all, r.names("names1"))
	if r.says("name3") {
		r.figure("x3", r.q.value(all[r.name("name3")]))
		r.unbeaten(all[r.name("name3")], all, -1, r.q.value)
	}
}

// axisOf returns the axis of the cube that has a value.
func (r *reading) axisOf(slot string) dimension {
	for _, axis := range r.axes {
		if d := r.dimension(axis); slices.ContainsFunc(r.facts, condition{d, r.name(slot)}.holds) {
			return d
		}
	}
	r.expect(false, "no axis has %s", r.text[slot])
	return r.dimension(r.axes[0])
}

func (r *reading) higherInCube() {
	d := r.axisOf("names1")
	r.ranks(groups(r.pool(d), d), r.names("names1"))
}

func (r *reading) shareInCube() {
	d := r.dimension(r.text["attr"])
	all, total := groups(r.pool(d), d), r.q.value(r.pool(d))
	r.ranks(all, r.names("names1"))
	r.count("n", keys(all))
	r.expect(!r.says("both") || len(all) == 2, "there are %d of them", len(all))
	r.figure("x3", total)
	r.figure("pct", r.q.value(all[r.name("names1")])/total)
}

func (r *reading) partners() {
	a, b := r.cond("cond1"), r.cond("cond2")
	r.count("n", where(r.facts, a, b))
	r.unbeaten(where(r.facts, a, b), groups(r.facts, a.dimension, b.dimension), 1, r.q.value)
	r.calls("name1", a.value)
	r.calls("name2", b.value)
	r.isAbout(a.value, b.value)
}

// A timeline is some facts, by period.
type timeline struct {
	grain
	periods []string // in order
	in      map[string][]string
	of      []string // the label of its series, if it is one of several
}

// timeline returns the series of the facts that meet some conditions.
func (r *reading) timeline(conditions ...condition) timeline {
	var t timeline
	var dimensions []dimension
	for _, c := range conditions {
		dimensions, t.of = append(dimensions, c.dimension), append(t.of, c.value)
	}
	t.grain, _ = r.period(r.text["period1"])
	t.periods, t.in = r.calendar(t.grain, r.facts), groups(where(r.pool(dimensions...), conditions...), r.periods(t.grain))
	return t
}

// stops returns the periods of some slots, which must be in order and complete.
func (r *reading) stops(t timeline, slots ...string) []string {
	var stops []string
	for _, slot := range filter(slots, r.says) {
		_, c := r.period(r.text[slot])
		r.expect(!r.isPart(t.grain, c.value), "the data cover only part of %s", c.value)
		r.expect(len(stops) == 0 || slices.Index(t.periods, stops[len(stops)-1]) < slices.Index(t.periods, c.value), "%s is out of order", c.value)
		stops = append(stops, c.value)
	}
	return stops
}

// parts lists the cells of a cube that some observations are of.
func (r *reading) parts(facts []string) []string {
	if r.axes == nil || r.q.function != "total" && r.q.function != "number" {
		return nil
	}
	return keys(groups(facts, r.dimension(r.axes[0]), r.dimension(r.axes[1])))
}

// moves checks a series' figures at its stops, and the verbs between them.
func (r *reading) moves(t timeline, stops, figures, verbs []string) {
	for i, stop := range stops {
		r.figure(figures[i], r.q.value(r.group(t.in[stop], condition{r.periods(t.grain), stop})))
		r.isAbout(append([]string{stop}, t.of...)...)
		if i > 0 && verbs != nil {
			r.differs(t.in[stops[i-1]], t.in[stop], directions[r.text[verbs[i-1]]])
		}
		r.expect(!r.inCube() || slices.Equal(r.parts(t.in[stops[0]]), r.parts(t.in[stop])), "%s and %s are sums of different parts", stops[0], stop)
	}
}

// comparable returns the periods that a superlative must hold among: all but those
// that are incomplete. A count or a sum is zero in a period with no facts.
func (r *reading) comparable(t timeline, like string) map[string][]string {
	all := map[string][]string{}
	for _, period := range t.periods {
		noted := slices.ContainsFunc(r.notes, func(note string) bool { return strings.HasPrefix(note, "The period “"+period+"” seems incomplete") })
		if !noted && !r.isPart(t.grain, period) && (!r.inCube() || slices.Equal(r.parts(t.in[period]), r.parts(t.in[like]))) {
			all[period] = t.in[period]
		}
	}
	return all
}

var (
	otherSeries = regexp.MustCompile(`for “([^”]+)” the figures are ([^;]+)`)
	listBreak   = regexp.MustCompile(`, | and `)
)

// course checks "rose from … to …, then fell to …", and the other series that follow it.
func (r *reading) course() (timeline, []string) {
	conditions, _, _ := r.conds("cond")
	t := r.timeline(conditions...)
	stops := r.stops(t, "period1", "period2", "period3")
	r.moves(t, stops, []string{"x1", "x2", "x3"}, []string{"moved1", "moved2"})
	for _, found := range otherSeries.FindAllStringSubmatch(r.text["rest"], -1) {
		figures := listBreak.Split(found[2], -1)
		for _, figure := range figures {
			r.text[figure] = figure
		}
		if r.expect(len(figures) == len(stops), "%d figures are for %d periods", len(figures), len(stops)) {
			r.moves(r.timeline(condition{conditions[0].dimension, found[1]}), stops, figures, nil)
		}
	}
	return t, stops
}

func (r *reading) trend() {
	t, stops := r.course()
	r.figure("pct", math.Abs(r.q.value(t.in[stops[1]])/r.q.value(t.in[stops[0]])-1))
	if r.says("turn") {
		r.unbeaten(t.in[stops[1]], r.comparable(t, stops[1]), directions[r.text["turn"]], r.q.value)
	}
}

func (r *reading) abrupt() {
	t, stops := r.course()
	before, after := stops[len(stops)-2], stops[len(stops)-1]
	r.calls("period8", after)
	r.differs(t.in[before], t.in[after], directions[r.text["moved8"]])
	all := r.comparable(t, after)
	step := func(from, to string) float64 { return math.Abs(r.q.value(all[to]) - r.q.value(all[from])) }
	for i, to := range t.periods[1:] {
		if from := t.periods[i]; to != after && all[from] != nil && all[to] != nil {
			r.expect(2*step(from, to) < step(before, after), "the step to %s is %v", to, step(from, to))
		}
	}
}

func (r *reading) steady() {
	conditions, _, _ := r.conds("cond")
	t := r.timeline(conditions...)
	ends, peak := r.stops(t, "period1", "period2"), r.stops(t, "period3")[0]
	t.periods = t.periods[slices.Index(t.periods, ends[0]) : slices.Index(t.periods, ends[1])+1]
	var values []float64
	for _, facts := range r.comparable(t, peak) {
		values = append(values, r.q.value(facts))
	}
	r.figure("x1", slices.Min(values))
	r.figure("x2", slices.Max(values))
	r.moves(t, []string{peak}, []string{"x2"}, nil)
}

func (r *reading) shareTrend() {
	c, t := r.cond("cond"), r.timeline()
	var last float64
	for i, stop := range r.stops(t, "period1", "period2", "period3") {
		base := t.in[stop]
		if r.says("known") {
			base = having(base, c.dimension)
		}
		part := share(where(base, c), base)
		r.figure("pct"+itoa(i+1), part)
		r.expect(len(base) > 1, "%s has a lone fact", stop)
		r.expect(i == 0 || direction(last, part) == directions[r.text["moved"+itoa(i)]], "the share goes from %v to %v", last, part)
		if last = part; part > 0 {
			r.isAbout(stop, c.value)
		}
	}
}

func (r *reading) departing() {
	c := r.cond("cond")
	r.calls("name", c.value)
	for i, value := range []string{c.value, r.name("name2")} {
		t := r.timeline(condition{c.dimension, value})
		stops := r.stops(t, "period1", "period2")
		r.moves(t, stops, []string{"x" + itoa(2*i+1), "x" + itoa(2*i+2)}, []string{"moved" + itoa(i+1)})
		r.figure("pct"+itoa(i+1), math.Abs(r.q.value(t.in[stops[1]])/r.q.value(t.in[stops[0]])-1))
	}
}

// compares checks two figures, their ratio, and the way from the second to the first.
func (r *reading) compares(first, second []string, way int) {
	r.figure("x1", r.q.value(first))
	r.figure("x2", r.q.value(second))
	r.figure("times", r.q.value(first)/r.q.value(second))
	r.differs(second, first, way)
}

func (r *reading) twoGroups() {
	a, b := r.cond("cond1"), r.cond("cond2")
	r.compares(r.group(r.pool(), a), r.group(r.pool(), b), 1)
	r.isAbout(a.value)
}

func (r *reading) extremeGroup() {
	c, way := r.cond("cond"), directions[cmp.Or(r.text["extreme"], r.text["level"])]
	own, all := r.group(r.pool(), c), groups(r.pool(), c.dimension)
	r.compares(own, r.base("known", c.dimension), way)
	r.expect(directions[cmp.Or(r.text["extreme8"], r.text["level"])] == way, "the headline points the other way")
	r.isAbout(c.value)
	if r.says("name3") {
		other := r.group(r.pool(), condition{c.dimension, r.name("name3")})
		r.figure("x3", r.q.value(other))
		r.differs(other, own, way)
	}
	if r.says("extreme8") {
		r.unbeaten(own, all, way, r.q.value)
	}
	if r.says("extreme") {
		least, _ := number(cmp.Or(r.text["n"], "1"))
		r.expect(len(own) >= int(least), "the group itself has %d facts", len(own))
		r.unbeaten(own, atLeast(all, int(least)), way, r.q.value)
		r.unbeaten(own, atLeast(all, max(5, int(least))), way, r.q.typical)
	}
}

func atLeast(all map[string][]string, facts int) map[string][]string {
	all = maps.Clone(all)
	maps.DeleteFunc(all, func(_ string, members []string) bool { return len(members) < facts })
	return all
}

func (r *reading) slope() {
	a, b, way := r.cond("cond1"), r.cond("cond2"), directions[r.text["slopes"]]
	r.compares(r.group(r.pool(), a), r.group(r.pool(), b), -way)
	r.isAbout(a.value)
	r.isAbout(b.value)
	before := func(a, b string) bool { x, _ := bounds(a); y, _ := bounds(b); return x < y }
	r.expect(before(a.value, b.value), "its ends are out of order")
	all, agreement := atLeast(groups(r.pool(), a.dimension), 5), 0
	for x := range all {
		for y := range all {
			if before(x, y) {
				agreement += way * direction(r.q.value(all[x]), r.q.value(all[y]))
			}
		}
	}
	r.expect(agreement > 0, "most pairs of groups go the other way")
}

func (r *reading) interaction() {
	conditions, dimensions, labels := r.conds("conds")
	base := r.base("known", dimensions...)
	own := r.group(base, conditions...)
	r.figure("x", r.q.value(own))
	r.isAbout(labels...)
	for i, label := range labels {
		margin := where(base, r.cond("cond"+itoa(i+1)))
		r.calls("name"+itoa(i+1), label)
		r.figure("x"+itoa(i+1), r.q.value(margin))
		r.differs(margin, own, directions[r.text["level"]])
	}
}

func (r *reading) rangeInCube() {
	c, d := r.cond("cond"), r.axisOf("name1")
	all := groups(where(r.pool(c.dimension, d), c), d)
	r.calls("name", c.value)
	r.compares(all[r.name("name1")], all[r.name("name2")], 1)
	for slot, way := range map[string]int{"name1": 1, "name2": -1} {
		r.unbeaten(all[r.name(slot)], all, way, r.q.value)
		r.isAbout(c.value, r.name(slot))
	}
}

func (r *reading) makeUp() {
	c, d := r.cond("cond"), r.axisOf("name1")
	r.calls("name", c.value)
	var shares [2]float64
	for i := range shares {
		place := condition{d, r.name("name" + itoa(i+1))}
		facts := where(r.pool(c.dimension, d), place)
		all := where(r.pool(d), place)
		if len(all) == 0 { // its total is not stated
			all = facts
		}
		shares[i] = r.q.value(where(facts, c)) / r.q.value(all)
		r.figure("pct"+itoa(i+1), shares[i])
		r.isAbout(c.value, place.value)
	}
	r.expect(shares[0] > shares[1], "it weighs less")
}

func (r *reading) association() {
	given, other := r.cond("cond1"), r.cond("cond2")
	base, both := where(r.base("known1", other.dimension), given), where(r.facts, given, other)
	rest := filter(r.base("known2", given.dimension, other.dimension), func(fact string) bool { return !given.holds(fact) })
	r.count("n1", both)
	r.count("n2", base)
	r.count("n3", where(r.facts, given))
	r.figure("pct1", share(both, base))
	r.figure("pct2", share(where(rest, other), rest))
	r.expect(len(both) > 1 && share(both, base) > share(where(rest, other), rest), "it is no commoner than among the rest")
	r.expect(!r.says("mostly") || share(both, where(r.facts, given)) > 0.5, "“mostly” is %d of %d", len(both), len(where(r.facts, given)))
	r.isAbout(given.value, other.value)
}

func (r *reading) reversal() {
	const mostMarked = 6
	high, low, d := r.cond("cond1"), r.cond("cond2"), r.dimension(r.text["attr"])
	base := r.base("known", d)
	r.calls("name", high.value)
	r.compares(r.group(base, high), r.group(base, low), 1)
	for label, facts := range groups(having(base, high.dimension), d) {
		if a, b := where(facts, high), where(facts, low); !r.says("five") || min(len(a), len(b)) >= 5 {
			r.differs(a, b, 1)
			if len(r.marked) < mostMarked || slices.ContainsFunc(r.marked, func(labels []string) bool { return labels[0] == label }) {
				r.isAbout(label, low.value)
			}
		}
	}
}

// askedGroups returns the groups of the aggregate that the reader asked for.
func (r *reading) askedGroups() map[string][]string {
	var dimensions []dimension
	for _, words := range r.asked {
		dimensions = append(dimensions, r.dimension(words))
	}
	return groups(r.pool(), dimensions...)
}

// readOut checks a group that is read out. If it is a lone fact, the sentence
// must say so.
func (r *reading) readOut(i string) (facts, labels []string) {
	conditions, _, labels := r.conds("conds" + i)
	facts = where(r.pool(), conditions...)
	r.figure("x"+i, r.q.value(facts))
	r.count("n"+i, facts)
	r.expect(len(facts) > 1 || r.says("n"+i) || r.q.function == "number", "%q is a lone fact", labels)
	return facts, labels
}

func (r *reading) extremes() {
	low, _ := r.readOut("1")
	high, labels := r.readOut("2")
	r.unbeaten(low, r.askedGroups(), -1, r.q.value)
	r.unbeaten(high, r.askedGroups(), 1, r.q.value)
	r.isAbout(labels...)
}

func (r *reading) oneGroup() {
	r.readOut("1")
	r.expect(len(r.askedGroups()) == 1, "there are %d groups", len(r.askedGroups()))
}

func (r *reading) equalGroups() {
	all := r.askedGroups()
	r.count("n", keys(all))
	for _, facts := range all {
		r.figure("x", r.q.value(facts))
	}
}

func (r *reading) noGroups() {
	if r.measure != "" {
		r.q.of = r.numbersOf(r.measure)
	}
	r.expect(len(r.askedGroups()) == 0, "there are %d groups", len(r.askedGroups()))
}
