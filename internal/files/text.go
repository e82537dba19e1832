package files

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

const maxSize = 1 << 20

// ReadText returns the file's text as UTF-8 with "\n" line ends. The file may be in
// UTF-8 or UTF-16, with or without a byte-order mark.
func ReadText(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, maxSize+1))
	if err != nil {
		return "", err
	}
	if len(data) > maxSize {
		return "", fmt.Errorf("%s is larger than 1 MiB: check that it is the right file", path)
	}
	if order, ok := utf16Order(data); ok {
		data, err = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data)
	}
	if err != nil || !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
		return "", fmt.Errorf("%s is not text in UTF-8 or UTF-16: save it as UTF-8", path)
	}
	text := strings.TrimPrefix(string(data), "\uFEFF")
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), nil
}

// utf16Order recognises UTF-16 by its byte-order mark, or by the zero byte of an ASCII first
// character.
func utf16Order(data []byte) (unicode.Endianness, bool) {
	switch {
	case len(data) < 2:
		return unicode.LittleEndian, false
	case data[0] == 0xFE && data[1] == 0xFF, data[0] == 0:
		return unicode.BigEndian, true
	default:
		return unicode.LittleEndian, data[0] == 0xFF && data[1] == 0xFE || data[1] == 0
	}
}
