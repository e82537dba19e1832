// Package usage marks the errors that a user can mend by asking differently.
package usage

import (
	"errors"
	"fmt"
)

// Err matches each of them, by [errors.Is].
var Err = errors.New("wrong usage")

// Errorf is [fmt.Errorf] for such an error. Its text does not mention Err.
func Errorf(format string, operands ...any) error { return Wrap(fmt.Errorf(format, operands...)) }

// Wrap marks err, which is not nil.
func Wrap(err error) error { return marked{err} }

type marked struct{ error }

func (m marked) Unwrap() []error { return []error{m.error, Err} }
