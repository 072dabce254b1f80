// Package named lists the models that can be fitted by name.
package named

import "slices"

// The models.
const (
	YuThorne = "yu-thorne"
	Full     = "full"
	General  = "general"
)

// Models lists them, each within those before it.
var Models = []string{General, Full, YuThorne}

// Holds reports whether a model frees all that another does.
func Holds(model, other string) bool {
	return slices.Index(Models, model) <= slices.Index(Models, other)
}
