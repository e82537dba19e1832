package crawl

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/cachedb"
)

// unknown stands for a count that has not been asked for yet.
const unknown = -1

// A read is the solutions of a pattern: rows that can be asked for, counted,
// and divided by a hash.
type read struct {
	what string // names the rows in a gap or an error
	// variables are the columns of a row. The first is never unbound.
	variables []string
	// columns is the projection, if it is more than the variables.
	columns string
	// pattern matches the rows whose hash lies in a range.
	pattern func(hashRange) string
	hashes  hashRange
	// indivisible reads come in one reply or not at all.
	indivisible bool
	// pageable reads have no blank node whose label could change between pages.
	pageable bool
	// grouped reads have one row for each value of the first variable, with
	// its number of solutions in the second.
	grouped bool
	// count is the number of solutions, as the endpoint last gave it.
	count int64

	open func() sink
	// stage names the step that notes the read as done. Without one, the read
	// is made again when a crawl resumes.
	stage string
	// items are those of a batch, noted in its step.
	items *roaring.Bitmap
	// reply, if set, is stored with the step.
	reply *cachedb.Reply
	// required reads fail, where others leave a gap.
	required bool
}

// A sink takes the rows of one attempt at a read. Reset discards them.
type sink interface {
	endpoint.Sink
	// commit is called once the rows are known to be all.
	commit(r *read) error
}

// newRead returns the read of a pattern whose rows divide by their own hash.
func newRead(what, where string, variables ...string) read {
	parts := mapped(variables, func(v string) string { return `COALESCE(STR(?` + v + `), "")` }) // a blank node has no STR
	key := "MD5(CONCAT(" + strings.Join(parts, `, " ", `) + `, "."))`
	return read{
		what: what, variables: variables, hashes: allHashes, count: unknown,
		pattern: func(s hashRange) string { return where + s.filter(key) },
	}
}

// query asks for the rows.
func (r *read) query() string {
	first := "?" + r.variables[0]
	if r.grouped {
		return fmt.Sprintf("SELECT %[1]s (COUNT(%[1]s) AS ?%[2]s) WHERE { %[3]s } GROUP BY %[1]s",
			first, r.variables[1], r.pattern(r.hashes))
	}
	columns := cmp.Or(r.columns, "?"+strings.Join(r.variables, " ?"))
	return "SELECT " + columns + " WHERE { " + r.pattern(r.hashes) + " }"
}

// step returns the name under which the read is noted as done.
func (r *read) step() string {
	if r.items != nil {
		return r.stage
	}
	sum := sha256.Sum256([]byte(r.query()))
	return fmt.Sprintf("%s/%x", r.stage, sum[:16])
}

// divide returns n reads that have the rows of r between them.
func (r *read) divide(n int) []read {
	return mapped(r.hashes.divide(n), func(hashes hashRange) read {
		part := *r
		part.hashes, part.count, part.items, part.pageable = hashes, unknown, nil, false
		return part
	})
}

// A hashRange is half-open, and compares the first eight hexadecimal digits of hashes.
type hashRange struct{ from, to uint64 }

var allHashes = hashRange{0, 1 << 32}

func (s hashRange) divide(n int) []hashRange {
	parts := make([]hashRange, min(uint64(n), s.to-s.from))
	for i := range parts {
		edge := func(i int) uint64 { return s.from + (s.to-s.from)*uint64(i)/uint64(len(parts)) }
		parts[i] = hashRange{edge(i), edge(i + 1)}
	}
	return parts
}

// filter returns what keeps the solutions whose key lies in the range.
func (s hashRange) filter(key string) string {
	var tests []string
	if s.from > allHashes.from {
		tests = append(tests, fmt.Sprintf(`%s >= "%08x"`, key, s.from))
	}
	if s.to < allHashes.to {
		tests = append(tests, fmt.Sprintf(`%s < "%08x"`, key, s.to))
	}
	if len(tests) == 0 {
		return ""
	}
	return " FILTER(" + strings.Join(tests, " && ") + ")"
}
