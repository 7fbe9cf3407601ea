package netjson

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"reflect"
	"strconv"
	"strings"

	"github.com/pnsync/pnsync/convert/internal/draft"
	"github.com/pnsync/pnsync/pnml/petri"
)

// decoder walks JSON element by element, so that errors have a line.
type decoder struct {
	ctx  context.Context
	poll draft.Poll
	text string
	json *json.Decoder
	// line is the line at offset counted.
	line, counted int
}

func newDecoder(ctx context.Context, text string, line int) *decoder {
	d := &decoder{ctx: ctx, text: text, json: json.NewDecoder(strings.NewReader(text)), line: line}
	d.json.DisallowUnknownFields()
	return d
}

// nextLine returns the line on which the next value starts.
func (d *decoder) nextLine() int {
	offset := len(d.text) - len(strings.TrimLeft(d.text[d.json.InputOffset():], ",: \t\n"))
	d.line += strings.Count(d.text[d.counted:offset], "\n")
	d.counted = offset
	return d.line
}

func value[T any](d *decoder, into *T) error {
	line := d.nextLine()
	if err := d.poll.Err(d.ctx); err != nil {
		return err
	}
	if err := d.json.Decode(into); err != nil {
		return describe(err, line)
	}
	return nil
}

func (d *decoder) expect(delimiter json.Delim, what string) error {
	line := d.nextLine()
	token, err := d.json.Token()
	if err != nil {
		return describe(err, line)
	}
	if token != delimiter {
		return petri.Errorf(petri.CodeSyntax, line, "expected %s", what)
	}
	return nil
}

// list passes each element of an array to add.
func list[T any](d *decoder, add func(item *T, line int) error) error {
	if err := d.expect('[', "a list"); err != nil {
		return err
	}
	for d.json.More() {
		var item T
		line := d.nextLine()
		if err := value(d, &item); err != nil {
			return err
		}
		if err := add(&item, line); err != nil {
			return err
		}
	}
	return d.expect(']', "the end of the list")
}

// A member is one key of a document, with a decoder at its value.
type member struct {
	key string
	*decoder
}

// members splits the next document, whose syntax is known to be right.
func (d *decoder) members() (all []member, err error) {
	if err := d.expect('{', "an object that holds a net"); err != nil {
		return nil, err
	}
	for d.json.More() {
		token, err := d.json.Token()
		if err != nil {
			return nil, describe(err, d.line)
		}
		key, _ := token.(string)
		line := d.nextLine()
		if len(all) == maxMembers {
			return nil, petri.Errorf(petri.CodeLimit, line, "a net has more than %d keys", maxMembers)
		}
		if err := value(d, &skipped{}); err != nil {
			return nil, err
		}
		all = append(all, member{key, newDecoder(d.ctx, d.text[d.counted:d.json.InputOffset()], line)})
	}
	return all, d.expect('}', "the end of the net")
}

// maxMembers is several times the keys that a document can have.
const maxMembers = 100

// whole is an integer that may be spelled 2.0, as the schema allows and data frames write.
type whole int64

func (w *whole) UnmarshalJSON(data []byte) error {
	if digits, fraction, _ := bytes.Cut(data, []byte(".")); len(bytes.Trim(fraction, "0")) == 0 {
		data = digits
	}
	if n, err := strconv.ParseInt(string(data), 10, 64); err == nil {
		*w = whole(n)
		return nil
	}
	return json.Unmarshal(data, (*int64)(w))
}

// few is a list within an element, which is decoded whole.
type few[T any] []T

// maxFew is far above the bends, properties or tool data of any element.
const maxFew = 1 << 16

func (f *few[T]) UnmarshalJSON(data []byte) error {
	items := json.NewDecoder(bytes.NewReader(data))
	items.DisallowUnknownFields()
	if data[0] != '[' {
		return items.Decode((*[]T)(f))
	}
	_, err := items.Token()
	for err == nil && items.More() {
		if len(*f) == maxFew {
			return petri.Errorf(petri.CodeLimit, 0, "a list of bends, properties or tool data has more than %d items", maxFew)
		}
		var item T
		err = items.Decode(&item)
		*f = append(*f, item)
	}
	return err
}

type skipped struct{}

func (*skipped) UnmarshalJSON([]byte) error { return nil }

// checkSyntax finds the line of the first fault in a run of documents.
func checkSyntax(text string) error {
	stream := json.NewDecoder(strings.NewReader(text))
	for {
		start := int(stream.InputOffset())
		err := stream.Decode(&skipped{})
		if errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			continue
		}
		// A stream's offsets are not exact, but those of a whole text are.
		end := len(strings.TrimRight(text, " \t\n"))
		if fault, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text[start:]), &skipped{})); ok {
			end = min(end, max(start+int(fault.Offset)-1, 0))
		}
		return describe(err, 1+strings.Count(text[:end], "\n"))
	}
}

// describe words an error of the JSON library for people who do not write Go.
func describe(err error, line int) error {
	if coded, ok := errors.AsType[*petri.Error](err); ok {
		return &petri.Error{Code: coded.Code, Line: line, Err: coded.Err}
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		field := "the value"
		if mismatch.Field != "" {
			field = draft.Quote(strings.TrimPrefix(mismatch.Field, "details."))
		}
		return petri.Errorf(petri.CodeSyntax, line, "%s must be %s, not %s", field, typeName(mismatch.Type.Kind()), draft.Quote(mismatch.Value))
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return petri.Errorf(petri.CodeSyntax, line, "the file ends in the middle of the net")
	}
	return petri.Errorf(petri.CodeSyntax, line, "%s", strings.TrimPrefix(err.Error(), "json: "))
}

func typeName(kind reflect.Kind) string {
	switch kind {
	case reflect.Int, reflect.Int64:
		return "a whole number of at most 63 bits"
	case reflect.Float64:
		return "a number"
	case reflect.String:
		return "a string"
	case reflect.Bool:
		return "true or false"
	case reflect.Slice:
		return "a list"
	}
	return "an object"
}
