package fault

import (
	"math/rand/v2"
	"slices"
)

// A Fault is one way to misbehave.
type Fault string

// Standing faults are limits, which apply to every request that exceeds them.
const (
	RowCap        Fault = "row-cap"         // announced by a header, as Virtuoso does
	MetaRowCap    Fault = "meta-row-cap"    // announced after the rows, as QLever does
	SilentRowCap  Fault = "silent-row-cap"  // not announced
	SlowWhenLarge Fault = "slow-when-large" // a timeout for more than Plan.Rows rows
	UnstableOrder Fault = "unstable-order"  // before the outer LIMIT and OFFSET, where there is no ORDER BY
	OffsetLimit   Fault = "offset-limit"
	ValuesLimit   Fault = "values-limit"
	SizeLimit     Fault = "size-limit"
	XMLOnly       Fault = "xml-only"
)

// Passing faults are transient: they hit some requests, or all if the plan says Forever.
const (
	CutBody          Fault = "cut-body"   // status 200, and the body stops anywhere
	EmptyBody        Fault = "empty-body" // status 200
	Anytime          Fault = "anytime"    // rows are missing and aggregates too low; a header says so
	FalselyEmpty     Fault = "falsely-empty"
	Timeout429       Fault = "timeout-429" // as QLever words it
	Timeout500       Fault = "timeout-500" // as Blazegraph does
	Timeout503       Fault = "timeout-503" // as Fuseki does
	Timeout504       Fault = "timeout-504"
	TookTooLong      Fault = "took-too-long" // status 503, as RDF4J words a timeout
	OutOfMemory      Fault = "out-of-memory" // status 500, as QLever words it
	TimeoutMidStream Fault = "timeout-mid-stream"
	Dropped          Fault = "dropped" // the connection closes before the reply
	DroppedMidStream Fault = "dropped-mid-stream"
	Overloaded       Fault = "overloaded"       // status 503 without a reason
	RetryAfter       Fault = "retry-after"      // status 429 and a wait of Plan.Wait
	RetryAfterDate   Fault = "retry-after-date" // status 503 and a date up to a second ahead
)

// Quirks are how a server is made, so they strike every request.
const (
	QLever        Fault = "qlever"          // all that is recorded of that engine's ways
	Latin1Form    Fault = "latin-1-form"    // a POST that names no charset is read as Latin-1
	Latin1Post    Fault = "latin-1-post"    // every POST is
	Latin1Get     Fault = "latin-1-get"     // every GET is, as by an old Tomcat
	Latin1Reply   Fault = "latin-1-reply"   // the reply is in Latin-1, and says so
	BareFormOnly  Fault = "bare-form-only"  // status 415 for any other type of POST, or a charset
	ExactAccept   Fault = "exact-accept"    // a web page, unless JSON alone is asked for
	NoMD5         Fault = "no-md5"          // as Ontop on H2
	NoLetterClass Fault = "no-letter-class" // no \P{L} in a regular expression, as rdflib
)

var quirks = []Fault{QLever, Latin1Form, Latin1Post, Latin1Get, Latin1Reply, BareFormOnly, ExactAccept, NoMD5, NoLetterClass}

func (f Fault) passes() bool { return !slices.Contains(Standing(), f) && !slices.Contains(quirks, f) }

// Forbidden is status 403. It strikes as a passing fault does, but no client
// should recover from it.
const Forbidden Fault = "forbidden"

// Standing returns the standing faults.
func Standing() []Fault {
	return []Fault{RowCap, MetaRowCap, SilentRowCap, SlowWhenLarge, UnstableOrder, OffsetLimit, ValuesLimit, SizeLimit, XMLOnly}
}

// Passing returns the passing faults.
func Passing() []Fault {
	return []Fault{
		CutBody, EmptyBody, Anytime, FalselyEmpty, Timeout429, Timeout500, Timeout503, Timeout504, TookTooLong, OutOfMemory,
		TimeoutMidStream, Dropped, DroppedMidStream, Overloaded, RetryAfter, RetryAfterDate,
	}
}

// All returns the faults that a client should recover from.
func All() []Fault { return slices.Concat(Standing(), Passing()) }

// Mixture returns a plan with two standing and four passing faults. It leaves
// out those that make a client wait.
func Mixture(seed uint64) Plan {
	random := rand.New(rand.NewPCG(seed, 0))
	pick := func(faults []Fault, n int) []Fault {
		random.Shuffle(len(faults), func(i, j int) { faults[i], faults[j] = faults[j], faults[i] })
		return faults[:n]
	}
	quick := slices.DeleteFunc(Passing(), func(f Fault) bool { return f == RetryAfter || f == RetryAfterDate })
	return Plan{Seed: seed, Rate: 0.2, Faults: slices.Concat(pick(Standing(), 2), pick(quick, 4))}
}
