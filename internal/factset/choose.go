package factset

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/vocab"
)

const (
	// maxSets bounds the default choice in a whole graph.
	maxSets = 20
	// minFacts is the size below which a set is chosen only for want of any other.
	minFacts = 20
	// nearlyAll is the share of a set's members that counts as all of them.
	nearlyAll = 0.95
	// majority is the share of a set's members that makes a trait typical of it.
	majority = 0.5
)

// A candidate is a fact set that may be chosen.
type candidate struct {
	graph.FactSet
	traits []graph.Tally
	stated int // members that are said to be of its class
}

func (x *Index) candidate(set graph.FactSet) candidate {
	c := candidate{FactSet: set, traits: x.traits(set.Members)}
	if class := set.Selector.Class; class != "" {
		c.stated = x.stated(class)
	}
	return c
}

// stated counts the members that are said to be of a class. A reasoner says so
// of all, so there it counts those that are in no smaller class, if more than a few.
func (x *Index) stated(class string) int {
	all := x.match(test{role: instance, property: x.schema.TypeProperty(), class: class}).Bitmap
	if !x.schema.Saturated || all.IsEmpty() {
		return size(all)
	}
	if x.own == nil {
		x.own = graph.OwnMembers(x.membersBy(x.schema.TypeProperty()), x.schema.Ontology)
	}
	if own := size(x.own[class]); !atLeast(nearlyAll, size(all)-own, size(all)) {
		return own
	}
	return 0
}

func (c candidate) isEntailed() bool { return c.Selector.Class != "" && c.stated == 0 }

// A choice gathers what is kept and what is left out.
type choice struct {
	kept    []candidate
	omitted []graph.Omission
}

// filter omits the candidates for which why returns a reason. It passes them in order,
// each with those that were kept before it.
func (ch *choice) filter(why func(c candidate, before []candidate) string) {
	var kept []candidate
	for _, c := range ch.kept {
		if reason := why(c, kept); reason != "" {
			ch.omitted = append(ch.omitted, graph.Omission{Selector: c.Selector, Facts: c.Total, Reason: reason})
		} else {
			kept = append(kept, c)
		}
	}
	ch.kept = kept
}

// omit leaves out the candidates that pass a test.
func (ch *choice) omit(reason string, test func(candidate) bool) {
	ch.filter(func(c candidate, _ []candidate) string {
		if test(c) {
			return reason
		}
		return ""
	})
}

func (ch *choice) result() ([]graph.FactSet, []graph.Omission) {
	sets := make([]graph.FactSet, len(ch.kept))
	for i, c := range ch.kept {
		sets[i] = c.FactSet
	}
	slices.SortFunc(ch.omitted, func(a, b graph.Omission) int {
		return cmp.Or(cmp.Compare(b.Facts, a.Facts), strings.Compare(a.Selector.ID(), b.Selector.ID()))
	})
	return sets, ch.omitted
}

// Choose returns the fact sets to analyse when the user names none, the most
// promising first, and those that it left out, the largest first.
func (x *Index) Choose() ([]graph.FactSet, []graph.Omission, error) {
	ch := choice{kept: x.classCandidates()}
	ch.filter(func(c candidate, _ []candidate) string { return whyReserved(c.Selector.Class) })
	slices.SortStableFunc(ch.kept, x.compareNames)
	ch.kept = append(ch.kept, x.untypedCandidates(ch.kept)...)

	ch.filter(func(c candidate, _ []candidate) string { return x.whyUninformative(c) })
	ch.dropTiny()
	ch.filter(whyDuplicate)
	all := slices.Clone(ch.kept)
	ch.filter(func(c candidate, _ []candidate) string { return x.whyRedundant(c, all) })

	x.keepImportant(&ch)
	if x.err != nil {
		return nil, nil, x.err
	}
	sets, omitted := ch.result()
	return sets, omitted, nil
}

func (ch *choice) dropTiny() {
	fewest := 2
	if slices.ContainsFunc(ch.kept, func(c candidate) bool { return c.Total >= minFacts }) {
		fewest = minFacts
	}
	ch.omit(fmt.Sprintf("fewer than %d members", fewest), func(c candidate) bool { return c.Total < fewest })
}

func (ch *choice) limit(most int, better string) {
	ch.filter(func(_ candidate, before []candidate) string {
		if len(before) == most {
			return fmt.Sprintf("%d other sets are %s", most, better)
		}
		return ""
	})
}

// classCandidates returns the classes that have a member, stated or entailed.
func (x *Index) classCandidates() []candidate {
	o := x.schema.Ontology
	classes := relation(o.SubClassOf).closure(slices.Concat(x.classNames(), values(o.Domain), values(o.Range))...)
	slices.Sort(classes)
	var candidates []candidate
	for _, class := range classes {
		if same := o.Canonical(class); same != class && vocab.LocalName(same) == vocab.LocalName(class) {
			continue // one class in two namespaces, which is not worth an omission
		}
		f := formula{all: []clause{x.ontology.membership(class)}}
		if x.needsEndpoint(f) {
			continue
		}
		if set := x.satisfy(graph.Selector{Class: class}, f); set.Total > 0 {
			candidates = append(candidates, x.candidate(set))
		}
	}
	return candidates
}

// compareNames orders classes so that the first of several with the same
// members has the best name: a domain's own rather than a generic one, then the
// one that the data uses, then a word rather than a code, then the most specific.
func (x *Index) compareNames(a, b candidate) int {
	return cmp.Or(
		falseFirst(isGeneric(a.Selector.Class), isGeneric(b.Selector.Class)),
		cmp.Compare(b.stated, a.stated),
		compareNames(x.schema.Ontology, a.Selector.Class, b.Selector.Class),
	)
}

func compareNames(o graph.Ontology, a, b string) int {
	isCode := func(class string) bool { return strings.ContainsFunc(vocab.LocalName(class), unicode.IsDigit) }
	return cmp.Or(
		falseFirst(isGeneric(a), isGeneric(b)),
		falseFirst(isCode(a), isCode(b)),
		cmp.Compare(len(o.Superclasses(b)), len(o.Superclasses(a))),
		// With no ontology to tell, MusicalArtist is likelier below Artist than above.
		cmp.Compare(len(vocab.LocalName(b)), len(vocab.LocalName(a))),
		strings.Compare(a, b),
	)
}

// whyUninformative gives a reason to omit a candidate that has nothing to aggregate, or
// whose members are mere text, as titles and identifiers are.
func (x *Index) whyUninformative(c candidate) string {
	const traitsOfText = 2
	switch {
	case len(c.traits) == 0:
		return "members differ in nothing but their names"
	case len(c.traits) <= traitsOfText && x.isText(rdfValue) && atLeast(majority, overlap(x.holders(rdfValue), c.Members), c.Total):
		return "members are names or texts of other things"
	default:
		return ""
	}
}

// whyDuplicate gives a reason to omit a candidate that has nearly the members of an earlier one.
func whyDuplicate(c candidate, before []candidate) string {
	for _, other := range before {
		shared := overlap(c.Members, other.Members)
		switch larger := max(c.Total, other.Total); {
		case shared == larger:
			return "the same members as " + other.Selector.ID()
		case atLeast(nearlyAll, shared, larger):
			return "nearly the same members as " + other.Selector.ID()
		}
	}
	return ""
}

// whyRedundant gives a reason to omit a class that is only a union of narrower sets.
// It is more than that if it has members of its own, or if most members share a trait
// that no single narrower set accounts for.
func (x *Index) whyRedundant(c candidate, all []candidate) string {
	if c.Selector.Class == "" || atLeast(majority, c.stated, c.Total) {
		return ""
	}
	var parts []candidate
	covered := roaring.New()
	for _, other := range all {
		if other.Total < c.Total && overlap(other.Members, c.Members) == other.Total {
			parts = append(parts, other)
			covered.Or(other.Members)
		}
	}
	if c.Total-size(covered) >= minFacts && !atLeast(nearlyAll, size(covered), c.Total) {
		return ""
	}
	for _, t := range c.traits {
		accounts := func(part candidate) bool {
			return atLeast(nearlyAll, overlap(x.holders(t.IRI), part.Members), int(t.Count))
		}
		if atLeast(majority, int(t.Count), c.Total) && !slices.ContainsFunc(parts, accounts) {
			return ""
		}
	}
	return "adds nothing to the " + human.Count(len(parts), "narrower set", "narrower sets") + " within it"
}

func atLeast(share float64, part, whole int) bool { return float64(part) >= share*float64(whole) }

// Distinct returns sets without those that have the members of an earlier one.
// Equal samples of sets of one size count as the same.
func Distinct(sets []graph.FactSet) ([]graph.FactSet, []graph.Omission) {
	var ch choice
	for _, set := range sets {
		ch.kept = append(ch.kept, candidate{FactSet: set})
	}
	ch.filter(func(c candidate, before []candidate) string {
		switch i := slices.IndexFunc(before, func(b candidate) bool { return b.Total == c.Total && b.Members.Equals(c.Members) }); {
		case i < 0:
			return ""
		case c.Sampled:
			return "the same size and sample as " + before[i].Selector.ID()
		default:
			return "the same members as " + before[i].Selector.ID()
		}
	})
	return ch.result()
}
