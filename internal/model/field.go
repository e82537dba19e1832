package model

import (
	"slices"
	"sync"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
)

// A Field is a column with its meaning. Its values may be fewer than the
// catalog's: placeholders and totals are left out.
type Field struct {
	*attribute.Column
	// Raw is the catalog's column, with all its values and over all facts of the set.
	Raw *attribute.Column
	// Penalties give the prior weight of any finding that uses the field.
	Penalties Penalties
	// Notes say what was left out of it, as sentences.
	Notes []string

	// Additivity says over what a measure may be summed.
	Additivity Additivity
	// IsShare is set for a measure that is each part's share of another.
	IsShare bool
	// Skewed is set for a measure with a long right tail, as sizes have.
	Skewed bool
	// Overlaps is set for a dimension whose groups do not partition a whole.
	Overlaps bool
	// PartCount is the number of values that add up to the whole of a cube's axis, or 0 if none do.
	PartCount int
	// Family is the word shared by sibling properties with similar values, or "".
	Family string
	// Class names the class of the values, where those of others are left out.
	Class string
	// Copies are the columns that give every fact the same values.
	Copies []*attribute.Column
	// Timeline is set for a dimension of time.
	Timeline *Timeline

	scaledBy *attribute.Column // the dimension that separates a measure's two scales, if it has two
	stems    func() []label.Stems
}

// with returns the field over another column.
func (f *Field) with(c *attribute.Column) *Field {
	g := *f
	g.Column, g.Notes = c, slices.Clip(f.Notes)
	g.stems = sync.OnceValue(func() []label.Stems { return label.DistinctiveStems(c.Dimension.Labels) })
	return &g
}

// without returns the dimension less some of its values, with a note that gives the reason.
func (f *Field) without(codes []int, reason string) *Field {
	if len(codes) == 0 {
		return f
	}
	keys, labels := keysOf(f.Dimension, codes)
	return f.with(f.Without(keys)).noting("Left out of " + quoted(f.Label) + ", " + reason + ": " + quotedList(labels) + ".")
}

func (f *Field) noting(sentence string) *Field {
	f.Notes = append(f.Notes, sentence)
	return f
}

func newField(c *attribute.Column) *Field { return (&Field{Raw: c}).with(c) }

// Stems returns the stems of each label of a dimension.
func (f *Field) Stems() []label.Stems { return f.stems() }

func (f *Field) penalize(factor float64, reason string) {
	f.Penalties = f.Penalties.With(factor, reason)
}

// readFields makes a field of each column that has values.
func (s *AnnotatedSet) readFields() (err error) {
	for _, c := range s.Columns {
		if c.Dimension == nil && c.Measure == nil || c.Support == 0 || s.followsSequence(c) {
			continue
		}
		c = asFlag(c)
		f := newField(c)
		f.Penalties = priorPenalties(c)
		if IsNominal(c) {
			if f, err = s.readValues(f); err != nil {
				return err
			}
		}
		if f.Measure != nil {
			s.readMeasure(f)
			f = s.withUnit(f)
		}
		if f.Measure != nil || len(f.Dimension.Keys) > 0 {
			s.fields = append(s.fields, f)
		}
	}
	s.foldCopies()
	s.dropForeignKeys()
	s.findFamilies()
	return nil
}

// readValues merges the synonyms among a dimension's values, and drops the uninformative ones.
func (s *AnnotatedSet) readValues(f *Field) (_ *Field, err error) {
	if f, err = s.mergeSameAs(f); err != nil {
		return nil, err
	}
	if f, err = s.mergeSpellings(s.inOneSpelling(s.inOneLanguage(s.withoutCommonClasses(f)))); err != nil {
		return nil, err
	}
	f = s.withoutPlaceholders(f)
	s.weighValues(f)
	return f, nil
}

// followsSequence reports whether c follows a link such as "next" to another of the facts. Such
// attributes only repeat the facts' own.
func (s *AnnotatedSet) followsSequence(c *attribute.Column) bool {
	link := find(s.Columns, func(link *attribute.Column) bool { return isStep(link) && link.Path[0] == c.Path[0] })
	return link != nil && !s.named() && link.Distinct == link.Values && link.Support*10 > s.Size()*9 &&
		len(link.Classes) > 0 && link.Classes[0].IRI == s.Selector.Class
}

// asFlag turns yes and no into booleans, and ones and zeros too if the name suggests a flag.
func asFlag(c *attribute.Column) *attribute.Column {
	if c.Dimension == nil || c.Derivation() != "" || len(c.Dimension.Labels) != 2 || c.Kind == attribute.Booleans {
		return c
	}
	labels, words := c.Dimension.Labels, wordsOf(c)
	digits := slices.Equal(labels, []string{"0", "1"}) && len(words) > 0 && (words.startIn(flagWords) || label.IsParticiple(c.LeafLabel))
	if !digits && (!noWords.has(labels[0]) || !yesWords.has(labels[1])) {
		return c
	}
	flag, d := *c, *c.Dimension
	d.Labels, d.Scale = []string{"false", "true"}, insight.Nominal
	flag.Dimension, flag.Measure, flag.Kind, flag.Role = &d, nil, attribute.Booleans, attribute.Category
	return &flag
}
