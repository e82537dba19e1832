package question_test

import (
	"regexp"
	"strings"
)

// A template is one wording of a sentence, with its headlines and what it claims.
// A slot that both have must say the same in both.
type template struct {
	name               string
	sentence, headline *regexp.Regexp
	check              func(*reading)
}

func wording(name string, check func(*reading), sentence string, headlines ...string) template {
	const ending = `(?: \(for {conds9}\)|, counting only <things> {conds9})?(?:, without {n9} wild values?)?\.`
	return template{name, whole(sentence + ending), whole(`(?:` + strings.Join(headlines, "|") + `)(?: \([^)]+\))?`), check}
}

// Parts that several templates have.
const (
	ahead   = `, ahead of {names2}(?P<others> and others)? with {x2}(?: \({pct2}\))?(?P<tie2> each)?`
	each    = `(?P<tie1> each)?`
	ofAll   = `(?: of the {n}{known}? \({pct1}\))?`
	against = `(?:against|{times} the) `
	when    = `(?: in {period9})?`
	subject = `the {q}(?: (?:of|per) {things})?`
	along   = `(?:, by <attr>,)?`
	byTime  = `(?:, by <attr>)?`
	course  = ` {moved1} from {x1} [io]n {period1} to {x2} [io]n {period2}(?:, then {moved2} to {x3} [io]n {period3})?`
	gist    = ` (?:{moved1} from {x1} to {x2}|(?P<turn>peaked) [io]n {period2}|{moved1}(?: until {period2})?, then {moved2})`
	series  = `(?: for {cond})?`
	others  = `(?P<rest>(?:; for <name> the figures are <x>(?:(?:, | and )<x>)*)*)`
	whose1  = ` for {things} {conds1}(?: \({n1} <things>\))?(?: \(an incomplete period\))?`
	whose2  = ` for {things} {conds2}(?: \({n2} <things>\))?(?: \(an incomplete period\))?`

	ofThings      = `{pct8} of {things} {cond}`
	soMany        = `{x1} {things} {cond}`
	commonestName = `{names1} is the commonest {attr} of {things}`
)

var templates = []template{
	// Leaders.
	wording("most", (*reading).most,
		`{names1} (?:is|are) the {attr} with the most {things}: {x1}`+each+ofAll+ahead,
		`{names1} (?:is|are) the top {attr}, with {x1} {things}`+each),
	wording("more than any other", (*reading).most,
		`more {things} {cond} than (?:by |of )?any other: {x1}`+ofAll+ahead,
		soMany+`, the most`),
	wording("most numerous", (*reading).most,
		`{things} {cond} are the most numerous: {x1}`+ofAll+ahead,
		`{things} {cond} are the most numerous`),
	wording("largest total", (*reading).total,
		`<members>{cond} ha(?:ve|s) the largest {q}: {x1}`+ahead,
		`{name} leads in {q}(?: of {things})?`),
	wording("largest total, by name", (*reading).namedTotal,
		`{names1} is the {attr} with the largest {q}(?: of {things})?: {x1}`+ahead,
		`{names1} leads in {q}(?: of {things})?`),
	wording("highest fact", (*reading).highestFact,
		`{names1} (?:has|have) the (?:highest {attr}|most {attr1}) of the {n} {things}{known}?: {x1}`+each+`(?:, or {pct} of their total)?`+ahead,
		`{names1} (?:has|have) the (?:highest {attr}|most {attr1}) of all {things}`),
	wording("highest value", (*reading).highestValue,
		`the highest {attr} of any of the {n} {things}{known}? is {x1}, for one {cond}`+ahead,
		`{name} has the highest {attr} of a single <things>`),
	wording("highest in a cube", (*reading).highestInCube,
		`{names1} (?:has|have) the highest {q} of any {attr}`+when+`: {x1}`+each+ahead+`(?:; {name3} has the lowest, {x3})?`,
		`{names1} (?:has|have) the highest {q}`),
	wording("higher in a cube", (*reading).higherInCube,
		`{names1} has a higher {q} than {names2}`+when+`: {x1} against {x2}`,
		`{names1} has the higher {q}`),
	wording("partners", (*reading).partners,
		`{n} {things} {cond1} and {cond2}; no other such pair shares more`,
		`{name1} and {name2} share {n} {things}`),

	// Shares.
	wording("commonest", (*reading).most,
		`{names1} is the commonest {attr}, with {x1} of the {n} {things}{known}? \({pct1}\)`+ahead,
		ofThings, commonestName),
	wording("share of facts", (*reading).most,
		`{x1} of the {n} {things}{known}? \({pct1}\) {cond}`+ahead,
		ofThings, soMany),
	wording("share marked", (*reading).shareMarked,
		`{x1} of the {n} {things}{known}? \({pct1}\) {cond}`,
		ofThings, soMany),
	wording("share of a total", (*reading).total,
		`<members>{cond} accounts? for {pct} of the {q}(?: of those{known})?: {x1} of {x3}`+ahead,
		`{name} (?:accounts for {pct8} of the|leads in) {q}(?: of {things})?`),
	wording("share in a cube", (*reading).shareInCube,
		`{names1} accounts for {pct} of the {q} across (?:the {n}|(?P<both>both)) {attr}`+when+`: {x1} of {x3}`+ahead,
		`{names1} accounts for {pct} of the {q} across (?:the {n}|(?P<both>both)) {attr}`),

	// Trends.
	wording("trend", (*reading).trend,
		subject+series+along+course+`(?:, by {pct}|, among those with a known date)?`+others,
		subject+series+gist+byTime),
	wording("busiest period", (*reading).busiest,
		`more {things} {cond} than in any other <word>: {x1} of the {n}{known}? \({pct1}\)`,
		`more {things} {cond} than in any other <word>`),
	wording("highest reading", (*reading).highestReading,
		`the {q} of any reading is {x1}, [io]n {period1}; the highest of any other <word> is {x2}`,
		`the <attr> had its highest reading [io]n {period1}`),
	wording("break", (*reading).abrupt,
		subject+series+course+`, by far its largest step: the series may have a break there`+others,
		subject+series+` {moved8} abruptly [io]n {period8}`),
	wording("steady", (*reading).steady,
		subject+series+along+` stayed between {x1} and {x2} from {period1} to {period2}, and was highest [io]n {period3}`,
		subject+series+` held steady`),
	wording("trend of a share", (*reading).shareTrend,
		`the share of {things} {cond}`+along+strings.ReplaceAll(course, "{x", "{pct")+`{known}?`,
		`the share of {things} {cond} {moved1} to {pct2} [io]n {period2}`+byTime),

	// Contrasts.
	wording("two groups", (*reading).twoGroups,
		`<members>{cond1} ha(?:ve|s) an {q} of {x1}, `+against+`{x2} for <members>{cond2}`,
		`<members>{cond1} ha(?:ve|s) the (?:higher|later) {q}`),
	wording("extreme group", (*reading).extremeGroup,
		`<members>{cond} ha(?:ve|s) the {extreme} {q}(?: of any group of {n} or more)?: {x1}, `+against+`{x2} (?:overall|for all{known})(?:; for {name3} it is {x3})?`,
		`<members>{cond} ha(?:ve|s) (?:the {extreme8}|an? {level}) {q}`),
	wording("group that stands out", (*reading).extremeGroup,
		`<members>{cond} ha(?:ve|s) an {q} of {x1}, `+against+`{x2} (?:overall|for all{known})(?:; for {name3} it is {x3})?`,
		`<members>{cond} ha(?:ve|s) an? {level} {q}`),
	wording("slope", (*reading).slope,
		subject+` {slopes} with {attr}, from {x1} for those {cond1} to {x2} for those {cond2}`,
		subject+` {slopes} with {attr}`),
	wording("interaction", (*reading).interaction,
		`<members>{conds} ha(?:ve|s) an {q} of {x}, against {x1} for all {cond1} and {x2} for all {cond2}{known}?`,
		`the {q} is {level} where {name1} meets {name2}`),
	wording("range in a cube", (*reading).rangeInCube,
		`the {q} for {cond}`+when+` ranges from {x2} for {name2} to {x1} for {name1}`,
		`the {q} for {name} is highest in {name1}`),
	wording("make-up in a cube", (*reading).makeUp,
		`{cond} makes up {pct1} of the {q} of {name1}`+when+`, but {pct2} of that of {name2}`,
		`{name} weighs more in {name1} than in {name2}`),

	// Associations.
	wording("association", (*reading).association,
		`{things} {cond1} {cond2} in {pct1} of cases \({n1} of (?:the )?{n2}{known1}?(?:, out of {n3} in all)?\), against {pct2} of the rest{known2}?`,
		`{things} {cond1} (?:are )?(?:more often|(?P<mostly>mostly)) {cond2}`),

	// Exceptions.
	wording("departing series", (*reading).departing,
		subject+` for {cond}`+along+` {moved1}(?: by {pct1})?, from {x1} [io]n {period1} to {x2} [io]n {period2}, while for {name2} it {moved2}(?: by {pct2})?, from {x3} to {x4}`,
		`the {q} {moved1}(?: by {pct1})? for {name} and {moved2}(?: by {pct2})? for {name2}`),
	wording("outlier", (*reading).highestFact,
		`{names1} has the highest {attr} by far: {x1}, `+against+`median of {x3} among the {n} {things}{known}?`+ahead,
		`{names1} stands apart in {attr}`),
	wording("reversal", (*reading).reversal,
		`{things} {cond1}{known}? have a higher {q} than those {cond2}, {x1} against {x2}, yet a lower one within each {attr}(?P<five> that has five or more of both)?`,
		`{name} has the higher {q} overall, but not by {attr}`),

	// What no question tells.
	wording("extremes", (*reading).extremes,
		subject+` ranges from {x1}`+whose1+` to {x2}`+whose2,
		subject+` ranges from {x1} to {x2}`),
	wording("one group", (*reading).oneGroup, subject+` is {x1}`+whose1+`, the only group`, `one group`),
	wording("equal groups", (*reading).equalGroups, subject+` is {x} in all {n} groups`, subject+` is the same in all groups`),
	wording("no groups", (*reading).noGroups, `none of the {things} has a value for all of these attributes`, `no groups`),
}
