package question_test

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/testbed/inmemory"
)

// This file reads the phrases of a sentence: its figures, properties and groups.

// A page is all that the reader is shown of a finding.
type page struct {
	headline, sentence string
	notes              []string
	// ranges has the labels on the axis of each dimension that is a number's
	// ranges. A sentence does not say where the ranges that it omits begin.
	ranges map[string][]string
	// marked has the labels of each group that the chart marks.
	marked [][]string
	// asked and measure are the words for the attributes, if the reader chose them.
	asked   []string
	measure string
}

// A reading is one page, held against its world.
type reading struct {
	*world
	page
	text   map[string]string // by the name of a template's slot
	facts  []string          // of the class that it is about, within its slice
	held   []string          // the axes of a cube that the slice fixes
	q      quantity
	about  [][]string // the groups that the sentence is about
	faults []string
}

// phrases has the pattern of each kind of slot. In a template, {x} is a slot of the
// kind x, and so are {x1} and {x2}. <x> is the pattern alone.
var phrases = map[string]string{
	"things":  `(?:ship|sale|line|invoice|product|record|patient|film|account)s?`,
	"members": `(?:{things}|readings) |`, // observations go unnamed
	"step": `unit price|built by|part of|kind|owner|serves|grade|launched|birth|date|insured|cargo|length|capacity|engine|power|shop|amount|channel|genre|country|freight|` +
		`invoice|product|line|quantity|region|sector|population|rate|severity|treatment|stay|director|actor|bank|tier|fee|branch|agent|balance|debt`,
	"word": `“?(?:<step>|countries|severities|branches|value|range|calendar month|decade|year|quarter|month|day)s?”?`,
	"attr": `(?:number of )?<word>(?: <word>)*(?: of birth)?(?: \(unit price × quantity\)| × quantity)?`,
	"q":    `number|(?:total |average |lowest |highest )?<attr>`,
	"n":    `[\d,]+`,
	"x":    `-?[\d,]+(?:\.\d+)?(?:[MBT]|e[-+]?\d+)?`,
	"pct":  `[<>]?<x>%`,
	"name": `(?:[Nn]ot )?“[^”]+”|[A-Z][a-z]+(?: \d{4})?`, "names": `<name>(?:(?:, | and )<name>)*`,
	"period": `(?:the )?(?:(?:\d+ )?[A-Z][a-z]+ \d{4}|Q\d \d{4}|\d{4}s?|[A-Z][a-z]+)`,
	"range":  `under <x>|<x> to <x>|<x> or more|any`,
	"cond": `(?:(?:with|have|that are|that is|of those that|that|are|were|fall) )?(?:(?:<attr> |born )?(?:in|on) <period>|marked (?:not )?“\w+”|an? <attr> of <x>|` +
		`(?:one|<n>) <attr>|<attr> <range>|(?:<attr>|serve) <name>)`,
	"conds": `<cond>(?:(?:, | and | with | of )<cond>)*`,
	"known": ` with a known <attr>(?: and <attr>)?| for which (?:it|that) is known| that have any|,? where both are known|, among those for which it is known`,
	"moved": `rose|fell`, "slopes": `rises|falls`, "extreme": `highest|lowest|latest|earliest`, "level": `high|low|late|relatively early`,
	"times": `twice|<x> times`,
}

// directions has the way that each word points.
var directions = map[string]int{
	"rose": 1, "rises": 1, "highest": 1, "latest": 1, "high": 1, "late": 1, "peaked": 1,
	"fell": -1, "falls": -1, "lowest": -1, "earliest": -1, "low": -1, "relatively early": -1, "was at its lowest": -1,
}

var slot = regexp.MustCompile(`\{([a-z]+)\d?\}|(?:\(\?P)?<([a-z]+)>`)

func expand(pattern string) string {
	return slot.ReplaceAllStringFunc(pattern, func(s string) string {
		switch kind := strings.Trim(s, "{}<>0123456789"); s[0] {
		case '{':
			return "(?P<" + strings.Trim(s, "{}") + ">" + expand(phrases[kind]) + ")"
		case '<':
			return "(?:" + expand(phrases[kind]) + ")"
		default:
			return s
		}
	})
}

func whole(pattern string) *regexp.Regexp { return regexp.MustCompile("^(?:" + expand(pattern) + ")$") }

// match returns the text of each slot, or nil. A capital may be a name's, or only the sentence's.
func match(pattern *regexp.Regexp, text string) map[string]string {
	first := text[:min(1, len(text))]
	for _, text := range distinct([]string{text, strings.ToLower(first) + text[len(first):]}) {
		if found := pattern.FindStringSubmatch(text); found != nil {
			slots := map[string]string{}
			for i, name := range pattern.SubexpNames() {
				if name != "" && found[i] != "" {
					slots[name] = found[i]
				}
			}
			return slots
		}
	}
	return nil
}

func (r *reading) expect(holds bool, format string, args ...any) bool {
	if !holds {
		r.faults = append(r.faults, fmt.Sprintf(format, args...))
	}
	return holds
}

func (r *reading) says(slot string) bool { return r.text[slot] != "" }

var numeral = regexp.MustCompile(`^(-?\d+(?:\.(\d+))?)(?:e([-+]?\d+)|([MBT]))?$`)

// number returns what a figure says, and the worth of its last digit.
func number(text string) (x, unit float64) {
	parts := numeral.FindStringSubmatch(strings.ReplaceAll(text, ",", ""))
	if parts == nil {
		return math.NaN(), 0
	}
	power, _ := strconv.Atoi(parts[3])
	power += map[string]int{"M": 6, "B": 9, "T": 12}[parts[4]]
	x, _ = strconv.ParseFloat(parts[1]+"e"+itoa(power), 64)
	return x, math.Pow10(power - len(parts[2]))
}

// figure holds a slot, if the sentence has it, against the truth to its last digit.
func (r *reading) figure(slot string, truth float64) {
	text, percent := strings.CutSuffix(strings.TrimSuffix(strings.Replace(r.text[slot], "twice", "2.0", 1), " times"), "%")
	if percent {
		truth *= 100
	}
	x, unit := number(strings.TrimLeft(text, "<>"))
	holds := math.Abs(x-truth) <= unit/2+1e-9*math.Abs(truth)
	switch {
	case text == "":
		return
	case text[0] == '<' || text[0] == '>':
		holds = direction(x, truth) == map[byte]int{'<': -1, '>': 1}[text[0]]
	case percent && (x == 0 || x == 100) && truth <= 100:
		holds = direction(x, truth) == 0
	}
	r.expect(holds, "%s is really %v", r.text[slot], truth)
}

func (r *reading) count(slot string, facts []string) { r.figure(slot, float64(len(facts))) }

func unquoted(text string) string { return strings.NewReplacer("“", "", "”", "").Replace(text) }

var (
	namePattern = regexp.MustCompile(expand("<name>"))
	stepPattern = regexp.MustCompile(expand("<step>"))
	condPattern = regexp.MustCompile(expand("(<cond>)(?:, | and | with | of |$)"))
	singular    = strings.NewReplacer("countries", "country", "severities", "severity", "branches", "branch")
)

// valueNamed reads a name. A yes or a no goes by the name of its property.
func valueNamed(name string) string {
	return cmp.Or(map[string]string{"“insured”": "true", "not “insured”": "false"}[strings.ToLower(name)], canonical(unquoted(name)))
}

func (r *reading) name(slot string) string { return valueNamed(r.text[slot]) }

func (r *reading) names(slot string) []string {
	var names []string
	for _, name := range namePattern.FindAllString(r.text[slot], -1) {
		names = append(names, valueNamed(name))
	}
	return names
}

// calls checks that a slot, if there is one, names a value.
func (r *reading) calls(slot, value string) {
	r.expect(!r.says(slot) || r.name(slot) == value, "%s is named in place of %s", r.text[slot], value)
}

// values finds a property or a path by its words, less the placeholders that a note leaves out.
func (r *reading) values(words string) func(fact string) []string {
	path := stepPattern.FindAllString(singular.Replace(words), -1)
	r.expect(len(path) > 0, "no property is called %q", words)
	dropped := slices.Contains(r.notes, "Left out of “"+strings.Join(path, " ")+"”, as no real value: “"+placeholder+"”.")
	withoutTotals := r.axes != nil && !r.inCube() && r.asked == nil // no reader takes a total for a region
	return func(fact string) []string {
		return filter(r.follow(fact, path), func(value string) bool {
			return (!dropped || value != placeholder) && (!withoutTotals || r.label(value) != totalName)
		})
	}
}

func (r *reading) numbersOf(words string) func(fact string) []float64 {
	if strings.HasPrefix(words, "value") || strings.Contains(words, "×") {
		price, units := r.numbersOf("unit price"), r.numbersOf("quantity")
		return func(fact string) []float64 { return []float64{price(fact)[0] * units(fact)[0]} }
	}
	values := r.dimension(words).of
	if !strings.HasPrefix(words, "number of ") && !strings.Contains(words, "year") {
		values = r.values(words) // equal values of different holders all count
	}
	return func(fact string) []float64 {
		var numbers []float64
		for _, value := range values(fact) {
			if x, err := strconv.ParseFloat(value, 64); err == nil {
				numbers = append(numbers, x)
			}
		}
		return numbers
	}
}

func (r *reading) dimension(words string) dimension {
	words = unquoted(words)
	for _, g := range grains {
		if strings.Contains(words, g.name) {
			return r.periods(g)
		}
	}
	if of, ok := strings.CutSuffix(words, " range"); ok {
		numbers := r.numbersOf(of)
		return dimension{words, func(fact string) []string {
			return filter(r.ranges[words], func(label string) bool {
				low, high := bounds(label)
				return slices.ContainsFunc(numbers(fact), func(x float64) bool { return low <= x && x < high })
			})
		}}
	}
	values := r.values(words)
	return dimension{strings.Join(stepPattern.FindAllString(singular.Replace(words), -1), " "), func(fact string) []string {
		labels := values(fact)
		if strings.HasPrefix(words, "number of ") && len(labels) > 0 {
			return []string{itoa(len(labels))}
		}
		for i, value := range labels {
			labels[i] = r.label(value)
		}
		return distinct(labels)
	}}
}

// bounds reads a range, or a single number.
func bounds(label string) (low, high float64) {
	words := strings.Fields(label)
	low, _ = number(words[0])
	high, _ = number(words[len(words)-1])
	if math.IsNaN(low) {
		low = math.Inf(-1)
	}
	if math.IsNaN(high) {
		high = math.Inf(1)
	}
	return low, high
}

func (r *reading) period(text string) (grain, condition) {
	text = strings.TrimPrefix(text, "the ")
	g := grains[slices.IndexFunc(grains, func(g grain) bool { return g.spelled.MatchString(text) })]
	return g, condition{r.periods(g), text}
}

var (
	auxiliary      = regexp.MustCompile(`^(with|have|that are|that is|of those that|that|are|were|fall) `)
	conditionParts = whole(`(?:<attr> |born )?(?:in|on) {period}|marked (?P<not>not )?“(?P<flag>\w+)”|an? {attr} of {x}|(?:one|{n}) {attr1}|{attr} {range}|(?:{attr}|(?P<verb>serve)) {name}`)
)

func (r *reading) condition(text string) condition {
	switch p := match(conditionParts, auxiliary.ReplaceAllString(text, "")); {
	case p["period"] != "":
		_, c := r.period(p["period"])
		return c
	case p["flag"] != "":
		return condition{r.dimension(p["flag"]), strconv.FormatBool(p["not"] == "")}
	case p["attr1"] != "":
		return condition{r.dimension("number of " + p["attr1"]), cmp.Or(p["n"], "1")}
	case p["range"] != "":
		return condition{r.dimension(p["attr"] + " range"), p["range"]}
	default:
		return condition{r.dimension(cmp.Or(p["attr"], p["verb"]+"s")), canonical(unquoted(p["x"] + p["name"]))}
	}
}

func (r *reading) cond(slot string) condition { return r.condition(r.text[slot]) }

func (r *reading) conds(slot string) (conditions []condition, dimensions []dimension, labels []string) {
	for _, found := range condPattern.FindAllStringSubmatch(r.text[slot], -1) {
		c := r.condition(found[1])
		conditions, dimensions, labels = append(conditions, c), append(dimensions, c.dimension), append(labels, c.value)
	}
	return conditions, dimensions, labels
}

// inCube reports whether the sentence speaks of what a cube measures, not of its records.
func (r *reading) inCube() bool { return r.axes != nil && !r.says("things") }

// readScope finds the facts and the quantity that the sentence is about.
func (r *reading) readScope() {
	r.facts = r.members[strings.TrimSuffix(r.text["things"], "s")+"s"]
	if !r.says("things") {
		r.facts = r.measured(stepPattern.FindString(r.text["q"]))
	}
	slice, _, _ := r.conds("conds9")
	if r.says("period9") {
		_, c := r.period(r.text["period9"])
		slice = append(slice, c)
	}
	for _, c := range slice {
		r.facts, r.held = where(r.facts, c), append(r.held, c.name)
	}
	words := cmp.Or(r.text["q"], "number")
	switch function, rest, _ := strings.Cut(words, " "); {
	case words == "number":
		r.q = quantity{words, func(string) []float64 { return []float64{1} }}
	case slices.Contains([]string{"total", "average", "lowest", "highest"}, function):
		r.q = quantity{function, r.numbersOf(rest)}
	case words == "population": // that of a region is that of its sectors
		r.q = quantity{"total", r.numbersOf(words)}
	default:
		r.q = quantity{"", r.numbersOf(words)}
	}
	r.leaveOutWild()
}

var wildFact = regexp.MustCompile(expand(`{x} of (?:“\w+” )?\x3c` + regexp.QuoteMeta(inmemory.Namespace) + `([^>]+)>`))

// leaveOutWild drops the facts that the note names. If the sentence counts more,
// they are the furthest from the median.
func (r *reading) leaveOutWild() {
	if !r.says("n9") {
		return
	}
	all, of := r.q, r.q.of
	wild := map[string]bool{}
	for _, note := range filter(r.notes, func(note string) bool { return strings.HasPrefix(note, "Left out as wild") }) {
		for _, found := range wildFact.FindAllStringSubmatch(note, -1) {
			wild[":"+found[2]], r.text["wild"] = true, found[1]
			r.figure("wild", sum(of(":"+found[2])))
		}
	}
	n, _ := number(r.text["n9"])
	r.expect(len(wild) == min(5, int(n)), "the notes name %d wild values", len(wild))
	middle, rest := median(all.numbers(r.facts)), filter(r.facts, func(fact string) bool { return len(of(fact)) > 0 && !wild[fact] })
	slices.SortFunc(rest, func(a, b string) int { return cmp.Compare(math.Abs(of(b)[0]-middle), math.Abs(of(a)[0]-middle)) })
	for _, fact := range rest[:max(0, int(n)-len(wild))] {
		wild[fact] = true
	}
	r.q.of = func(fact string) []float64 {
		if wild[fact] {
			return nil
		}
		return of(fact)
	}
}

// pool returns the facts with the quantity that may be compared along some
// dimensions. In a cube, those are their parts, at the total of every other axis.
func (r *reading) pool(dimensions ...dimension) []string {
	facts := filter(r.facts, func(fact string) bool { return len(r.q.of(fact)) > 0 })
	for _, axis := range r.axes {
		total := condition{r.dimension(axis), totalName}
		shown := slices.ContainsFunc(dimensions, func(d dimension) bool { return d.name == axis })
		if r.inCube() && !slices.Contains(r.held, axis) && slices.ContainsFunc(r.members["records"], total.holds) {
			facts = filter(facts, func(fact string) bool { return total.holds(fact) != shown })
		}
	}
	return facts
}

// base is the pool, less the facts that lack a dimension if a slot says "known".
func (r *reading) base(slot string, dimensions ...dimension) []string {
	if r.says(slot) {
		return having(r.pool(dimensions...), dimensions...)
	}
	return r.pool(dimensions...)
}

// group returns the facts of a named group, which must be more than a lone one.
func (r *reading) group(facts []string, conditions ...condition) []string {
	facts = where(facts, conditions...)
	r.expect(len(facts) > 1 || r.q.function == "number" || r.inCube(), "the group %q has %d facts", conditions[0].value, len(facts))
	return facts
}

// differs checks the way from some facts to others, by the figures and by the medians.
func (r *reading) differs(from, to []string, way int) {
	r.expect(direction(r.q.value(from), r.q.value(to)) == way, "from %v to %v is not the way %+d", r.q.value(from), r.q.value(to), way)
	r.expect(direction(r.q.typical(from), r.q.typical(to)) == way, "the medians go from %v to %v", r.q.typical(from), r.q.typical(to))
}

// unbeaten checks that no group goes further one way than some facts do.
func (r *reading) unbeaten(facts []string, rivals map[string][]string, way int, by func([]string) float64) {
	for _, label := range keys(rivals) {
		r.expect(direction(by(facts), by(rivals[label])) != way, "%q goes further: %v against %v", label, by(rivals[label]), by(facts))
	}
}

func (r *reading) isAbout(labels ...string) { r.about = append(r.about, labels) }

// checkMarked compares the groups that the chart marks with those of the sentence.
func (r *reading) checkMarked() {
	spell := func(groups [][]string) []string {
		var all []string
		for _, labels := range groups {
			var parts []string
			for _, label := range labels {
				parts = append(parts, canonical(label))
			}
			all = append(all, strings.Join(distinct(parts), "|"))
		}
		return distinct(all)
	}
	r.expect(slices.Equal(spell(r.marked), spell(r.about)), "the chart marks %q, not %q", spell(r.marked), spell(r.about))
}

// read returns the name of the page's template, and all that is false in it.
func read(w *world, p page) (name string, faults []string) {
	for _, t := range templates {
		r := &reading{world: w, page: p, text: match(t.sentence, p.sentence)}
		if r.text == nil {
			continue
		}
		headline := match(t.headline, p.headline)
		r.expect(headline != nil, "the headline does not suit the template")
		gist := func(text string) string {
			text, _, _ = strings.Cut(text, " (")
			return strings.TrimSuffix(unquoted(auxiliary.ReplaceAllString(text, "")), "s")
		}
		for slot, text := range headline {
			r.text[slot] = cmp.Or(r.text[slot], text)
			r.expect(gist(text) == gist(r.text[slot]), "the headline has %q for %q", text, r.text[slot])
		}
		r.readScope()
		t.check(r)
		r.checkMarked()
		return t.name, r.faults
	}
	return "", []string{"no template matches"}
}
