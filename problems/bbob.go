package problems

import (
	"fmt"

	"github.com/blossombench/blossombench/problems/internal/bbob"
)

// BBOB is one of the 24 noiseless functions of COCO's suite, on [-5, 5]^dim. The
// instance is COCO's own of that number, and its values include its optimal value.
func BBOB(function, dim, instance int) (Problem, error) {
	switch {
	case function < 1 || function > bbob.Functions:
		return Problem{}, fmt.Errorf("the function is %d; it must be from 1 to %d", function, bbob.Functions)
	case dim < 2 || dim > 40:
		return Problem{}, fmt.Errorf("dim is %d; it must be from 2 to 40", dim)
	case instance < 1 || instance > bbob.MaxInstances:
		return Problem{}, fmt.Errorf("the instance is %d; it must be from 1 to %d", instance, bbob.MaxInstances)
	}
	f, minimum := bbob.New(function, dim, instance)
	return onCube(dim, -5, 5, minimum, f), nil
}
