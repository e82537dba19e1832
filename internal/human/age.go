package human

import "time"

// Age spells how long ago something happened, rounded down: "3 hours ago".
// A negative age, which a clock set back can give, is "just now".
func Age(d time.Duration) string {
	const (
		day   = 24 * time.Hour
		month = 30 * day
		year  = 365 * day
	)
	ago := func(unit time.Duration, name string) string {
		return Count(int64(d/unit), name, name+"s") + " ago"
	}
	switch {
	case d < time.Minute:
		return "just now"
	case d < time.Hour:
		return ago(time.Minute, "minute")
	case d < 2*day:
		return ago(time.Hour, "hour")
	case d < 2*month:
		return ago(day, "day")
	case d < 2*year:
		return ago(month, "month")
	}
	return ago(year, "year")
}
