package textio

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"reflect"
	"slices"
	"strings"
)

// ReadJSON decodes one JSON value into target. An unknown field is an error, and errors name their place.
// null would pass for 0 or for a default, so it is an error too, unless its field is among nullable.
func ReadJSON[T any](r io.Reader, target *T, nullable ...string) error {
	text, err := Read(r)
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(target)
	var syntax *json.SyntaxError
	var mistyped *json.UnmarshalTypeError
	switch {
	case err == nil:
		if end := int(decoder.InputOffset()); strings.TrimSpace(text[end:]) != "" {
			return fmt.Errorf("%s: text follows the closing brace; remove it", Place(text, end))
		}
		return refuseNull(text, nullable)
	case errors.As(err, &syntax):
		return fmt.Errorf("%s: not valid JSON: %w", Place(text, int(syntax.Offset)-1), err)
	case errors.As(err, &mistyped):
		return fmt.Errorf("%s: %s holds %s; give %s",
			Place(text, int(mistyped.Offset)), pathAt(text, mistyped.Offset),
			withArticle(valueName(mistyped.Value)), withArticle(jsonName(mistyped.Type.Kind())))
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%s: the JSON ends early; close its brackets", Place(text, len(text)))
	}
	if field, ok := strings.CutPrefix(err.Error(), "json: unknown field "); ok {
		return fmt.Errorf("%s: unknown field %s; correct its spelling or remove it", Place(text, strings.Index(text, field)), field)
	}
	return err
}

// container is an object or a list that is open.
type container struct {
	isList bool
	count  int    // of its tokens so far
	field  string // whose value is being read
}

// values yields each value of a JSON text, an object or a list by its opening bracket.
func values(text string) iter.Seq[value] {
	return func(yield func(value) bool) {
		decoder := json.NewDecoder(strings.NewReader(text))
		open := []container{{isList: true}}
		for {
			token, err := decoder.Token()
			if err != nil {
				return
			}
			if token == json.Delim(']') || token == json.Delim('}') {
				open = open[:len(open)-1]
				continue
			}
			inner := &open[len(open)-1]
			inner.count++
			if name, isText := token.(string); isText && !inner.isList && inner.count%2 == 1 {
				inner.field = name
				continue
			}
			if !yield(value{open, token == nil, decoder.InputOffset()}) {
				return
			}
			if delimiter, opens := token.(json.Delim); opens {
				open = append(open, container{isList: delimiter == '[', field: inner.field})
			}
		}
	}
}

type value struct {
	within []container
	isNull bool
	end    int64
}

// path names a value by the fields that lead to it, as the file spells them.
func (v value) path() string {
	var fields []string
	for _, c := range v.within {
		if !c.isList {
			fields = append(fields, c.field)
		}
	}
	return cmp.Or(strings.Join(fields, "."), "the file")
}

func pathAt(text string, offset int64) string {
	for v := range values(text) {
		if v.end >= offset {
			return v.path()
		}
	}
	return "the file"
}

func refuseNull(text string, nullable []string) error {
	if !strings.Contains(text, "null") {
		return nil
	}
	for v := range values(text) {
		if v.isNull && !mayBeNull(v.within, nullable) {
			return fmt.Errorf("%s: %s holds null; give a value, or leave the field out", Place(text, int(v.end)-len("null")), v.path())
		}
	}
	return nil
}

func mayBeNull(open []container, nullable []string) bool {
	inner := open[len(open)-1]
	if !inner.isList || len(open) == 1 {
		return slices.Contains(nullable, inner.field)
	}
	outer := open[len(open)-2]
	return inner.field == "matrix" && outer.isList && outer.count == inner.count // a diagonal is ignored
}

// jsonName returns what JSON calls a value of a Go kind.
func jsonName(kind reflect.Kind) string {
	switch kind {
	case reflect.Struct, reflect.Map:
		return "object"
	case reflect.Slice, reflect.Array:
		return "array"
	case reflect.Float64:
		return "number"
	case reflect.Int:
		return "whole number"
	case reflect.String:
		return "string"
	case reflect.Bool:
		return "truth value"
	default:
		return "value of another kind"
	}
}

// valueName rewords what package json found.
func valueName(found string) string {
	return strings.Replace(found, "bool", "truth value", 1)
}

func withArticle(noun string) string {
	if strings.HasPrefix(noun, "a") || strings.HasPrefix(noun, "o") {
		return "an " + noun
	}
	return "a " + noun
}
