package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/pnsync/pnsync/internal/phrase"
	"github.com/pnsync/pnsync/pnml/petri"
)

// SchemaVersion is the schema_version of every JSON object written. Fields may
// be added within a version; none is removed or changes its meaning.
const SchemaVersion = 1

// Header says what a JSON object is about.
type Header struct {
	File string `json:"file"`
	// Net is the net's id. It is empty where the file could not be read.
	Net      string   `json:"net"`
	Warnings []string `json:"warnings"`
}

// WriteJSON writes one line: an object with the schema version, the header and
// the fields of result, which is a struct such as an *analysis.Analysis.
func WriteJSON[T any](w io.Writer, header Header, result T) error {
	if header.Warnings == nil {
		header.Warnings = []string{}
	}
	line, err := jsonObject(struct {
		SchemaVersion int `json:"schema_version"`
		Header
	}{SchemaVersion, header})
	if err != nil {
		return err
	}
	fields, err := jsonObject(result)
	if err != nil {
		return err
	}
	if len(fields) > len("{}") {
		line[len(line)-1] = ','
		line = append(line, fields[1:]...)
	}
	_, err = w.Write(append(jsonEscapeUnsafe(line), '\n'))
	return err
}

// WriteErrorJSON writes the line for a file or net that failed. The code is
// that of a *petri.Error, and petri.CodeIO for any other error.
func WriteErrorJSON(w io.Writer, header Header, failure error) error {
	var result struct {
		Error struct {
			Code    petri.Code `json:"code"`
			Message string     `json:"message"`
			Line    int        `json:"line,omitempty"`
		} `json:"error"`
	}
	result.Error.Code, result.Error.Message = petri.CodeIO, failure.Error()
	if known, ok := errors.AsType[*petri.Error](failure); ok {
		result.Error.Code, result.Error.Line = known.Code, known.Line
	}
	return WriteJSON(w, header, result)
}

func jsonObject[T any](value T) ([]byte, error) {
	var buffer bytes.Buffer
	encoder := json.NewEncoder(&buffer)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return nil, petri.Errorf(petri.CodeInternal, 0, "writing JSON: %w", err)
	}
	object := bytes.TrimSpace(buffer.Bytes())
	if object[0] != '{' {
		return nil, petri.Errorf(petri.CodeUsage, 0, "a result of type %T is no JSON object", value)
	}
	return object, nil
}

// jsonEscapeUnsafe escapes the control characters that JSON allows raw.
func jsonEscapeUnsafe(line []byte) []byte {
	if !bytes.ContainsFunc(line, phrase.Unsafe) {
		return line
	}
	var safe bytes.Buffer
	for _, r := range string(line) {
		if phrase.Unsafe(r) {
			fmt.Fprintf(&safe, `\u%04x`, r)
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.Bytes()
}
