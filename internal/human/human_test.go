package human_test

import (
	"math"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/spade/spade/internal/human"
)

func check[T comparable](t *testing.T, spell func(T) string, cases map[T]string) {
	t.Helper()
	for in, want := range cases {
		if got := spell(in); got != want {
			t.Errorf("%#v is spelt %q, want %q", in, got, want)
		}
	}
}

func TestNumber(t *testing.T) {
	check(t, human.Number, map[float64]string{
		0: "0", 0.0042: "0.0042", 0.999: "1", 1.0712: "1.07", 42: "42", 99.96: "100",
		12365.0966: "12,365", -12365.5: "-12,366", 999999.4: "999,999", 999999.6: "1M",
		12.44e6: "12.4M", 999.7e6: "1B", 2.81e9: "2.8B", 124.4e12: "124T", 5.972e24: "6e24",
		4.2e-9: "4.2e-9", math.Inf(-1): "-∞", math.NaN(): "n/a",
	})
}

func TestNumberStaysClose(t *testing.T) {
	expand := strings.NewReplacer(",", "", "M", "e6", "B", "e9", "T", "e12")
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64Range(-10, 10).Draw(t, "mantissa") * math.Pow10(rapid.IntRange(-9, 20).Draw(t, "power"))
		got, err := strconv.ParseFloat(expand.Replace(human.Number(x)), 64)
		if err != nil || math.Abs(got-x) > 0.05*math.Abs(x) {
			t.Fatalf("%v is spelt %q", x, human.Number(x))
		}
	})
}

func TestThousands(t *testing.T) {
	check(t, human.Thousands, map[float64]string{9999: "9,999", -12365: "-12.4K", 528423: "528K", 999600: "1M", 4.6e6: "4.6M"})
}

func TestYear(t *testing.T) {
	check(t, human.Year, map[float64]string{1969: "1969", 1968.6: "1969", -44: "-44", -0.2: "0", -4.5e9: "-4.5B"})
}

func TestInt(t *testing.T) {
	check(t, human.Int[int64], map[int64]string{
		0: "0", 999: "999", 1000: "1,000", -123456: "-123,456", math.MinInt64: "-9,223,372,036,854,775,808",
	})
}

func TestPercent(t *testing.T) {
	check(t, human.Percent, map[float64]string{
		0: "0%", 0.0001: "<0.1%", 0.004: "0.4%", 0.075: "7.5%", 0.421: "42%", 0.996: "99.6%",
		0.9999: ">99.9%", 1: "100%", 12.5: "1,250%", -0.3: "-30%",
	})
}

func TestAge(t *testing.T) {
	check(t, human.Age, map[time.Duration]string{
		-time.Hour: "just now", time.Minute: "1 minute ago", 200 * time.Minute: "3 hours ago",
		72 * time.Hour: "3 days ago", 2400 * time.Hour: "3 months ago", 30000 * time.Hour: "3 years ago",
	})
}

func TestList(t *testing.T) {
	list := func(s string) string { return human.List(strings.Fields(s)) }
	check(t, list, map[string]string{"": "", "a": "a", "a b": "a and b", "a b c": "a, b and c"})
}

func TestLine(t *testing.T) {
	check(t, human.Line, map[string]string{
		" two\r\n\tlines\u2028": "two lines",
		"\x1b[2Jgone":           "\ufffd[2Jgone",
		"\u009b31m\xff":         "\ufffd31m\ufffd",
		"a\u202egnp.exe":        "agnp.exe",
		"東京 می\u200cرود":        "東京 می\u200cرود",
	})
}

func FuzzLine(f *testing.F) {
	f.Add("\x1b]0;title\a\u2066 \xc2")
	f.Fuzz(func(t *testing.T, s string) {
		got := human.Line(s)
		if !utf8.ValidString(got) || strings.ContainsFunc(got, unicode.IsControl) || human.Line(got) != got {
			t.Errorf("Line(%q) = %q", s, got)
		}
	})
}
