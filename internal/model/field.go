package model

import (
	"slices"
	"strings"
	"sync"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/rdf"
)

// A Field is a column with its meaning. Its values may be fewer than the
// catalog's: placeholders and totals are left out.
type Field struct {
	*attribute.Column
	// Stated is the catalog's column, over all facts of the set.
	Stated *attribute.Column
	// Marks give the prior weight of any finding that uses the field.
	Marks Marks
	// Notes say what was left out of it, as sentences.
	Notes []string

	// Adds says over what a measure may be summed.
	Adds Additivity
	// IsShare is set for a measure that is each part's share of another.
	IsShare bool
	// Skewed is set for a size: a few facts have most of it.
	Skewed bool
	// Scales is the dimension that tells apart the magnitudes of a measure that has two.
	Scales *attribute.Column
	// Overlaps is set for a dimension whose groups are no parts of one whole.
	Overlaps bool
	// Parts is how many values of a cube's axis make up its whole; 0 if all of them fall short.
	Parts int
	// Family is shared by sibling properties that say one kind of thing.
	Family string
	// Class names the class of the values, where those of others are left out.
	Class string
	// Copies are the columns that give every fact the same values.
	Copies []*attribute.Column
	// Timeline is set for a dimension of time.
	Timeline *Timeline

	stems func() []label.Stems
}

// with returns the field over another column.
func (f *Field) with(c *attribute.Column) *Field {
	g := *f
	g.Column, g.Notes = c, slices.Clip(f.Notes)
	g.stems = sync.OnceValue(func() []label.Stems { return label.DistinctiveStems(c.Dimension.Labels) })
	return &g
}

func newField(c *attribute.Column) *Field { return (&Field{Stated: c}).with(c) }

// Stems returns the stems of each label of a dimension.
func (f *Field) Stems() []label.Stems { return f.stems() }

// IsDemographic reports whether c's values are genders, whose split is always news.
func IsDemographic(c *attribute.Column) bool {
	return slices.ContainsFunc(c.Dimension.Labels[:min(8, len(c.Dimension.Labels))], func(text string) bool { return splitWords(text).endIn(genderWords) })
}

// IsLifeDate reports whether c is a date of birth or death, or the like.
func IsLifeDate(c *attribute.Column) bool { return splitWords(c.PathLabel).include(lifeWords) }

// IsPlace reports whether c's name says that its values are places.
func IsPlace(c *attribute.Column) bool { return wordsOf(c).include(areaWords) }

// IsFeature reports whether c's values are what observations are about.
func IsFeature(c *attribute.Column) bool {
	return among(c.Leaf(), featureProperties) && c.Derivation() == ""
}

func (f *Field) mark(factor float64, reason string) { f.Marks = f.Marks.With(factor, reason) }

// IsNominal reports whether c groups by values that have no order.
func IsNominal(c *attribute.Column) bool {
	return c.Dimension != nil && c.Dimension.Scale == insight.Nominal
}

// IsTime reports whether c groups by periods.
func IsTime(c *attribute.Column) bool {
	return c.Dimension != nil && (c.Dimension.Scale == insight.Time || c.Dimension.Scale == insight.Period)
}

// IsCyclic reports whether c groups by the hours of the day or the months of the year.
func IsCyclic(c *attribute.Column) bool {
	return c.Derivation() == attribute.Hour || c.Derivation() == attribute.MonthOfYear
}

// IsCount reports whether c is the number of another attribute's values.
func IsCount(c *attribute.Column) bool { return c.Derivation() == attribute.Count }

// isDirect reports whether c is a property of the facts themselves, as stated.
func isDirect(c *attribute.Column) bool {
	return len(c.Path) == 1 && len(c.Derivations) == 0 && c.Times == nil && !c.IsSelf() && !isInverse(c)
}

func isInverse(c *attribute.Column) bool {
	_, inverse := attribute.Inverse(c.Path[0])
	return inverse
}

// readFields gives a meaning to each column that has values.
func (s *Set) readFields() (err error) {
	for _, c := range s.Columns {
		if c.Dimension == nil && c.Measure == nil || c.Support == 0 {
			continue
		}
		if s.followsSequence(c) {
			continue
		}
		c = asFlag(c)
		f := newField(c)
		f.Marks = plainness(c)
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
	s.dropKeysOfLinks()
	s.findFamilies()
	return nil
}

// readValues returns a dimension with one key for each thing that its values mean.
func (s *Set) readValues(f *Field) (_ *Field, err error) {
	if f, err = s.mergeSame(f); err != nil {
		return nil, err
	}
	if f, err = s.mergeForms(s.inOneSpelling(s.inOneLanguage(s.withoutCommonClasses(f)))); err != nil {
		return nil, err
	}
	f = s.withoutPlaceholders(f)
	s.weighValues(f)
	return f, nil
}

// followsSequence reports whether c leads by a link such as "next" to another of the
// facts, whose attributes only echo their own.
func (s *Set) followsSequence(c *attribute.Column) bool {
	i := slices.IndexFunc(s.Columns, func(link *attribute.Column) bool {
		return len(link.Path) == 1 && link.Path[0] == c.Path[0] && link.Derivation() == ""
	})
	if i < 0 || s.named() {
		return false
	}
	link := s.Columns[i]
	return link.Distinct == link.Values && link.Support*10 > s.Size()*9 && len(link.Classes) > 0 && link.Classes[0].IRI == s.Selector.Class
}

// asFlag returns as true and false a column of yes and no, or one of ones and zeros
// whose name suits that.
func asFlag(c *attribute.Column) *attribute.Column {
	if c.Dimension == nil || c.Derivation() != "" || len(c.Dimension.Labels) != 2 || c.Kind == attribute.Booleans {
		return c
	}
	labels, words := c.Dimension.Labels, wordsOf(c)
	digits := slices.Equal(labels, []string{"0", "1"}) && len(words) > 0 && (flagWords[words[0]] || label.IsParticiple(c.LeafLabel))
	if !digits && (!noWords[strings.ToLower(labels[0])] || !yesWords[strings.ToLower(labels[1])]) {
		return c
	}
	flag, d := *c, *c.Dimension
	d.Labels, d.Scale = []string{"false", "true"}, insight.Nominal
	flag.Dimension, flag.Measure, flag.Kind, flag.Role = &d, nil, attribute.Booleans, attribute.Category
	return &flag
}

// frequencies returns the number of facts with each key.
func frequencies(d *attribute.Dimension) []float64 {
	counts := make([]float64, len(d.Keys))
	for _, code := range d.Codes {
		counts[code]++
	}
	return counts
}

// commonest returns the codes of a dimension by falling frequency.
func commonest(counts []float64) []int {
	codes := make([]int, len(counts))
	for i := range codes {
		codes[i] = i
	}
	slices.SortStableFunc(codes, func(a, b int) int { return int(counts[b] - counts[a]) })
	return codes
}

func keysOf(d *attribute.Dimension, codes []int) (keys []rdf.Term, labels []string) {
	for _, code := range codes {
		keys, labels = append(keys, d.Keys[code]), append(labels, d.Labels[code])
	}
	return keys, labels
}

// keep returns the fields that pass a test, in a slice of their own.
func keep(fields []*Field, test func(*Field) bool) []*Field {
	return slices.DeleteFunc(slices.Clone(fields), func(f *Field) bool { return !test(f) })
}
