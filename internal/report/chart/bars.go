package chart

import "github.com/spade/spade/insight"

// Bars is a table of groups with a bar in each row.
type Bars struct {
	Rows []Bar
	// Zero is where bars start, which is above 0 if some are negative.
	Zero float64

	overall *Tick
	cut     string
}

// A Bar is a row of [Bars].
type Bar struct {
	Mark
	At float64 // where the bar ends
	// Break is set when an ordered dimension jumps to this row, over groups
	// that were cut or years that have none.
	Break bool
}

func newBars(in *insight.Insight, limit int) *Bars {
	if len(in.Groups) <= limit+limit*3/5 {
		limit = len(in.Groups) // a few more rows are better than a ranking with holes
	}
	chosen := pickGroups(in, limit)
	b := &Bars{cut: cutNote(in, chosen)}
	for n, i := range chosen {
		b.Rows = append(b.Rows, Bar{Mark: NewMark(in, in.Groups[i]), Break: n > 0 && jumps(in, chosen[n-1], i)})
	}
	scale := scaleOf(in, b.marks())
	for i := range b.Rows {
		b.Rows[i].At = scale.At(b.Rows[i].Value)
	}
	b.Zero, b.overall = scale.At(0), overallTick(in, scale)
	return b
}

// jumps reports whether something lies between groups i and j on the one
// ordered dimension of an insight.
func jumps(in *insight.Insight, i, j int) bool {
	if len(in.Dimensions) != 1 || !ordered(in.Dimensions[0]) {
		return false
	}
	d := in.Dimensions[0]
	return j > i+1 || d.Scale == insight.Time && number(in.Groups[j].Keys[0])-number(in.Groups[i].Keys[0]) > float64(period(d))
}

func (b *Bars) marks() []*Mark {
	marks := make([]*Mark, len(b.Rows))
	for i := range b.Rows {
		marks[i] = &b.Rows[i].Mark
	}
	return marks
}
