package endpoint

import (
	"cmp"
	"errors"
	"io"
	"mime"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// inUTF8 returns body in UTF-8, and whether its media type names another charset.
func inUTF8(body io.Reader, mediaType string) (io.Reader, bool) {
	_, parameters, _ := mime.ParseMediaType(mediaType)
	charset, err := htmlindex.Get(parameters["charset"])
	if err != nil || charset == unicode.UTF8 {
		return body, false
	}
	if _, singleByte := charset.(*charmap.Charmap); singleByte {
		return transform.NewReader(body, &unlessUTF8{declared: charset.NewDecoder()}), true
	}
	return charset.NewDecoder().Reader(body), true
}

// unlessUTF8 decodes a charset such as Latin-1. Servlet containers also put that
// label on UTF-8, so it decides by the text from the first byte outside ASCII on.
type unlessUTF8 struct {
	transform.NopResetter
	declared, chosen transform.Transformer
}

func (u *unlessUTF8) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	const evidence = 2048 // bytes
	if u.chosen != nil {
		return u.chosen.Transform(dst, src, atEOF)
	}
	switch ascii := slices.IndexFunc(src, func(b byte) bool { return b >= utf8.RuneSelf }); {
	case ascii < 0:
		return transform.Nop.Transform(dst, src, atEOF)
	case len(src)-ascii < evidence && !atEOF:
		nDst, nSrc, err = transform.Nop.Transform(dst, src[:ascii], false)
		return nDst, nSrc, cmp.Or(err, transform.ErrShortSrc)
	}
	u.chosen = u.declared
	if _, _, err := encoding.UTF8Validator.Transform(make([]byte, len(src)), src, atEOF); !errors.Is(err, encoding.ErrInvalidUTF8) {
		u.chosen = transform.Nop
	}
	return u.chosen.Transform(dst, src, atEOF)
}
