package textio

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
)

// ReadJSON decodes one JSON value into target. An unknown field is an error, and errors name their place.
func ReadJSON[T any](r io.Reader, target *T) error {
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
		return nil
	case errors.As(err, &syntax):
		return fmt.Errorf("%s: not valid JSON: %w", Place(text, int(syntax.Offset)-1), err)
	case errors.As(err, &mistyped):
		return fmt.Errorf("%s: %s holds a %s; give a value of type %s",
			Place(text, int(mistyped.Offset)), mistyped.Field, mistyped.Value, mistyped.Type.Kind())
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%s: the JSON ends early; close its brackets", Place(text, len(text)))
	}
	if field, ok := strings.CutPrefix(err.Error(), "json: unknown field "); ok {
		return fmt.Errorf("%s: unknown field %s; correct its spelling or remove it", Place(text, strings.Index(text, field)), field)
	}
	return err
}
