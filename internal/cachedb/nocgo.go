//go:build !cgo

package cachedb

// The compiler quotes this line, which tells the reader more than a list of
// the driver's missing names would.
const _ int = "Spade's SQLite needs cgo: install a C compiler and set CGO_ENABLED=1"
