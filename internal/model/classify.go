package model

import (
	"slices"
	"strings"
	"time"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/vocab"
)

// A SetKind says what the members of a fact set are.
type SetKind string

// The kinds of fact set.
const (
	Things       SetKind = "things"
	Events       SetKind = "events"       // sales, goals, visits
	Observations SetKind = "observations" // values for combinations of keys
	Parts        SetKind = "parts"        // nameless details of one other resource each
	Links        SetKind = "links"
	CodeList     SetKind = "code list"
	Bookkeeping  SetKind = "bookkeeping"
	Ignored      SetKind = "ignored"
)

// kindWeights say how likely each kind is to be the graph's subject.
var kindWeights = map[SetKind]float64{
	Things: 1, Events: 1, Observations: 1, Parts: 0.3, Links: 0.3, CodeList: 0.25, Bookkeeping: 0.02, Ignored: 0,
}

func (s *AnnotatedSet) classify() {
	var evidence string
	s.Kind, evidence = s.kind()
	s.Conclusions = slices.Insert(s.Conclusions, 0, Conclusion{s.Name.Label, string(s.Kind), evidence})
	for _, f := range s.fields {
		if s.Kind == Events && s.isEventSize(f) {
			f.Additivity = Flow
			s.concludeOf(f, additivityTexts[Flow], "a skewed amount of events")
		}
	}
	for _, f := range s.fields {
		s.weighNeighbour(f)
		s.weighStatement(f)
	}
}

// isEventSize reports whether f is a skewed measure of the facts themselves that nothing
// shows to be a rate. For an event, that is usually its size, which adds up.
func (s *AnnotatedSet) isEventSize(f *Field) bool {
	return f.Measure != nil && isDirect(f.Column) && f.Additivity == Rate && f.Skewed && f.MultiValued == 0 && f.Range.Min >= 0 && f.Distinct > 20 &&
		f.LeafLabel != strings.ToUpper(f.LeafLabel) && !wordsOf(f.Column).include(rateWords) && !splitWords(f.Label).include(physicalWords) &&
		s.correctedRole(f) == "" && (f.Measure.Unit == "" || isMoney(f.Measure.Unit))
}

// IsLedger reports whether the facts are events with an additive amount, such as sales.
func (s *AnnotatedSet) IsLedger() bool {
	return s.Kind == Events && slices.ContainsFunc(s.fields, func(f *Field) bool {
		return f.Additivity == Flow && (f.Neighbours == 0 || f.Times != nil) && f.Support*2 > s.Size()
	})
}

func (s *AnnotatedSet) kind() (SetKind, string) {
	class := s.Selector.Class
	own := keep(s.fields, func(f *Field) bool {
		return len(f.Path) == 1 && !isInverse(f.Column) && !f.IsSelf() && !f.Classifies && !IsCount(f.Column) && f.Support*2 > s.Size()
	})
	has := func(test func(f *Field) bool) bool { return slices.ContainsFunc(own, test) }
	dated := has(func(f *Field) bool { return attribute.IsTime(f.Column) })
	measured := has(func(f *Field) bool { return f.Measure != nil })
	grouped := has(func(f *Field) bool { return IsNominal(f.Column) })
	owner := s.owner()
	switch {
	case class != "" && slices.Contains(s.options.Ignore, class):
		return Ignored, corrected
	case s.declaresObservations() && s.arePayments():
		return Events, "they are sums of money, and many fall on one day"
	case s.declaresObservations():
		return Observations, standard
	case slices.ContainsFunc(bookkeepingClasses, func(start string) bool { return strings.HasPrefix(class, start) }):
		return Bookkeeping, "its vocabulary describes files, edits or schemas"
	case splitWords(vocab.Readable(class)).endIn(bookkeepingNouns) && !s.hasOwnSubject():
		return Bookkeeping, "its name"
	case !s.named() && s.hasProperty("byte size", "file size", "content size", "checksum"):
		return Bookkeeping, "they are files with no names"
	case s.isMostlyMetadata():
		return Bookkeeping, "most of its properties are about the record"
	case detailClass.MatchString(class):
		return Parts, standard
	case splitWords(s.Name.Label).allIn(detailNouns) && class != "" && !measured && !dated && !s.hasOwnSubject():
		return Parts, "its name"
	case among(class, codeListClasses):
		return CodeList, standard
	case splitWords(s.Name.Label).endIn(linkNouns) && !measured && !s.hasOwnSubject():
		return Links, "its name"
	case measured && s.formsGrid():
		return Observations, "each has its own combination of a few keys, and most combinations are there"
	case owner != nil && s.isDetailOf(owner, measured, grouped):
		return Parts, "each belongs to one other resource, by " + quoted(owner.LeafLabel)
	case s.named():
		return Things, human.Percent(s.self().Named) + " have a name"
	case dated:
		return Events, "they have a date and no name"
	case s.onlyLinksBack():
		return CodeList, "they have nothing but links to the things that have them"
	case !measured && len(own) <= 3 && len(keep(own, func(f *Field) bool { return f.Kind == attribute.Resources })) >= 2:
		return Links, "they do little but join two resources"
	case s.hasNeighbourDate():
		return Events, "they have no name, and belong to something with a date"
	default:
		return Things, "they have properties of their own"
	}
}

// onlyLinksBack reports whether the facts have one property, whose values each belong
// to one of them and point to it.
func (s *AnnotatedSet) onlyLinksBack() bool {
	stated := keep(s.Columns, func(c *attribute.Column) bool { return isDirect(c) && !c.Classifies })
	return len(stated) == 1 && stated[0].Kind == attribute.Resources && slices.ContainsFunc(s.Columns, func(c *attribute.Column) bool {
		return isStep(c) && isInverse(c) && c.Values == stated[0].Values && c.Distinct == c.Values
	})
}

// hasOwnSubject reports whether the facts have names and several links to named things. Files and
// logs do not.
func (s *AnnotatedSet) hasOwnSubject() bool {
	return s.named() && len(keep(s.fields, func(f *Field) bool { return isDirect(f.Column) && !f.Clerical && f.Named > 0.5 })) >= 3
}

// isDetailOf reports whether the facts are only details of the resources that link to them.
func (s *AnnotatedSet) isDetailOf(owner *attribute.Column, measured, grouped bool) bool {
	if oneEach := owner.Distinct == owner.Values; s.named() {
		return oneEach && !grouped && !measured
	} else if oneEach && s.self() != nil && s.self().Kind == attribute.Blanks {
		return true
	}
	return !measured || !grouped
}

// self returns the column of the facts themselves, if the catalog has one.
func (s *AnnotatedSet) self() *attribute.Column { return find(s.Columns, (*attribute.Column).IsSelf) }

func (s *AnnotatedSet) named() bool { return s.self() != nil && s.self().Named > 0.5 }

// owner returns the link by which nearly every fact is reached from one resource.
func (s *AnnotatedSet) owner() *attribute.Column {
	var owner *attribute.Column
	reached := 0
	for _, c := range s.Columns {
		// A catalogue that links to all the facts is not their owner.
		if isStep(c) && isInverse(c) && c.MultiValued*20 <= c.Support && c.Distinct*30 > c.Support &&
			c.Role != attribute.Identifier {
			if reached += c.Support; owner == nil || c.Support > owner.Support {
				owner = c
			}
		}
	}
	if reached*10 < s.Size()*9 {
		return nil
	}
	return owner
}

func (s *AnnotatedSet) hasNeighbourDate() bool {
	return slices.ContainsFunc(s.fields, func(f *Field) bool {
		return attribute.IsTime(f.Column) && len(f.Path) == 2 && f.MultiValued == 0 && f.Support*10 > s.Size()*9
	})
}

func (s *AnnotatedSet) declaresObservations() bool {
	return among(s.Selector.Class, observationClasses) || slices.ContainsFunc(s.Columns, func(c *attribute.Column) bool {
		return isDirect(c) && c.Support*2 > s.Size() && among(c.Leaf(), observationProperties)
	})
}

// arePayments reports whether the facts are money that changed hands on a day.
func (s *AnnotatedSet) arePayments() bool {
	const fewDays = 12
	paid := slices.ContainsFunc(s.fields, func(f *Field) bool {
		return f.Measure != nil && f.Neighbours == 0 && f.Derivation() == "" && isMoneyFlow(f)
	})
	return paid && slices.ContainsFunc(s.fields, func(f *Field) bool {
		if !attribute.IsTime(f.Column) || f.Neighbours > 1 || f.Distinct < fewDays || f.Support*2 < s.Size() {
			return false
		}
		days := 0
		for _, key := range f.Dimension.Keys {
			if start, end := Span(f.Column, key); start.Day() > 1 && end.Sub(start) <= 24*time.Hour && end.Day() > 1 {
				days++
			}
		}
		return 2*days > f.Distinct && !s.formsGrid()
	})
}

func (s *AnnotatedSet) isMostlyMetadata() bool {
	clerical, others := 0, 0
	for _, c := range s.Columns {
		switch {
		case !isDirect(c) || c.Classifies || c.Support*2 < s.Size():
		case c.Role == attribute.Bookkeeping || c.Clerical:
			clerical++
		case c.Role != attribute.Link && c.Role != attribute.Identifier:
			others++
		}
	}
	return clerical > 0 && clerical >= others && !s.named()
}
