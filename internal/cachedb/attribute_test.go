package cachedb

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/spade/spade/rdf"
)

func bareSnapshot(t *testing.T) *Snapshot {
	c := openTemporary(t)
	s := must(c.Snapshot(store(t, c, numbered(0, 1))))(t)
	t.Cleanup(func() { s.Close() })
	return s
}

func TestAttributes_RoundTrip(t *testing.T) {
	s := bareSnapshot(t)
	words := rapid.SliceOf(rapid.Uint32())
	term := rapid.Custom(func(t *rapid.T) rdf.Term {
		text := rapid.String().Draw(t, "text")
		return rapid.SampledFrom([]rdf.Term{rdf.NewIRI(text), rdf.NewText(text, "en"), rdf.NewLiteral(text, "x:"+text)}).Draw(t, "term")
	})
	table := rapid.Custom(func(t *rapid.T) AttributeTable {
		return AttributeTable{
			ID: rapid.String().Draw(t, "id"), Support: rapid.Int().Draw(t, "support"), Min: rapid.Ptr(rapid.Float64Range(-9, 9), true).Draw(t, "min"),
			Detail: []byte(rapid.String().Draw(t, "detail")), Keys: rapid.SliceOf(term).Draw(t, "keys"),
			CodeOffsets: words.Draw(t, "offsets"), Codes: words.Draw(t, "codes"),
			NumberOffsets: words.Draw(t, "offsets"), Numbers: rapid.SliceOf(rapid.Float64()).Draw(t, "numbers"),
		}
	})
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(table, 0, 3).Draw(t, "tables")
		if err := s.PutAttributes("set", "recipe", want); err != nil {
			t.Fatal(err)
		}
		got, err := s.Attributes("set", "recipe")
		if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); err != nil || diff != "" {
			t.Errorf("error %v (-want +got):\n%s", err, diff)
		}
		for _, one := range want {
			same := slices.DeleteFunc(slices.Clone(want), func(t AttributeTable) bool { return t.ID != one.ID })
			if got, err := s.Attributes("set", "recipe", one.ID); err != nil || !cmp.Equal(same, got, cmpopts.EquateEmpty()) {
				t.Errorf("%q alone gave %v, %v", one.ID, got, err)
			}
		}
		if got, err := s.Attributes("set", "another recipe"); got != nil || err != nil {
			t.Errorf("another recipe gave %v, %v", got, err)
		}
	})
}

func TestEncodeFloats_KeepsEveryBit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		scale, reach := math.Pow10(rapid.IntRange(0, 11).Draw(t, "places")), int64(1)<<rapid.IntRange(0, 55).Draw(t, "bits")
		decimal := rapid.Map(rapid.Int64Range(-reach, reach), func(n int64) float64 { return float64(n) / scale })
		odd := rapid.SampledFrom([]float64{math.Copysign(0, -1), 1.0 / 3, math.MaxFloat64, math.Inf(-1)})
		want := append(rapid.SliceOf(decimal).Draw(t, "decimals"), rapid.SliceOfN(odd, 0, 1).Draw(t, "odd")...)
		got := decodeFloats(encodeFloats(want))
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }) {
			t.Errorf("got %v", got)
		}
	})
}

func TestEncodeFloats_PacksPrices(t *testing.T) {
	prices := slices.Repeat([]float64{19.99, -0.07, 250}, 100)
	if n := len(encodeFloats(prices)); n > 2*len(prices)+16 {
		t.Errorf("%d prices take %d bytes", len(prices), n)
	}
}

func FuzzDecodeFloats(f *testing.F) {
	f.Add(encodeFloats([]float64{1.5, 70000}))
	f.Add(encodeFloats([]float64{1.0 / 3}))
	f.Fuzz(func(t *testing.T, data []byte) {
		if n := len(decodeFloats(data)); n > len(data) {
			t.Errorf("%d numbers from %d bytes", n, len(data))
		}
		if words := decodeWords(data); !slices.Equal(words, decodeWords(encodeWords(words))) {
			t.Error("words do not survive encoding")
		}
	})
}

func TestAttributes_Damaged(t *testing.T) {
	s := bareSnapshot(t)
	table := AttributeTable{
		Detail: []byte(`{}`), Keys: []rdf.Term{rdf.NewIRI("x:a"), rdf.NewIRI("x:b")},
		CodeOffsets: []uint32{0, 2}, Codes: []uint32{0, 1}, NumberOffsets: []uint32{0, 1}, Numbers: []float64{1.5},
	}
	for _, damage := range []string{
		`UPDATE attribute SET numbers = x'000000000000f93f'`,
		`UPDATE attribute SET numbers = substr(numbers, 1, 7)`,
		`UPDATE attribute SET codes = x'0100000001000000'`,
		`UPDATE attribute SET code_offsets = NULL`,
		`UPDATE attribute SET code_offsets = NULL, codes = x'00000000020000000000000001000000'`,
		`UPDATE attribute SET keys = '<x:b>' || char(10) || '<x:a>' || char(10)`,
		`UPDATE attribute SET keys = '<x:a'`,
		`UPDATE attribute SET detail = '[]'`,
		`DELETE FROM attribute WHERE position = 1`,
		`DELETE FROM attribute_checksum`,
	} {
		if err := s.PutAttributes("set", "recipe", []AttributeTable{table, table}); err != nil {
			t.Fatal(err)
		}
		if _, err := s.cache.db.Exec(damage); err != nil {
			t.Fatal(err)
		}
		if got, err := s.Attributes("set", "recipe"); !errors.Is(err, ErrDamaged) || got != nil {
			t.Errorf("after %s: got %v, %v", damage, got, err)
		}
	}
}
