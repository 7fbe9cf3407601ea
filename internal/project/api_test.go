package project

import (
	"fmt"
	"go/constant"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"strings"
	"testing"
)

func TestExportedNamesAreKept(t *testing.T) {
	exports := goList(t, "{{.Export}}", "-export", "-deps")
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exports[strings.TrimPrefix(path, module)][0])
	})
	var lines []string
	for path := range goList(t, "") {
		if within(path, "cmd") || strings.Contains(path, "internal") {
			continue
		}
		pkg, err := compiled.Import(module + path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			for _, line := range describe(pkg.Scope().Lookup(name)) {
				lines = append(lines, path+": "+line)
			}
		}
	}
	for _, line := range lines {
		if strings.Contains(line, "internal/") {
			t.Errorf("an internal type is exposed by %s", line)
		}
	}
	checkPromises(t, "api.txt", lines)
}

// describe gives one line for each thing that a caller can rely on.
func describe(object types.Object) (lines []string) {
	if !object.Exported() {
		return nil
	}
	spell := func(t types.Type) string {
		return types.TypeString(withoutParameterNames(t), func(p *types.Package) string { return strings.TrimPrefix(p.Path(), module) })
	}
	name := object.Name()
	switch object := object.(type) {
	case *types.Const:
		line := "const " + name + " " + spell(object.Type())
		// Numbers are default limits, which may rise; strings reach JSON and flags.
		if object.Val().Kind() == constant.String {
			line += " = " + object.Val().ExactString()
		}
		return []string{line}
	case *types.Func:
		return []string{"func " + name + strings.TrimPrefix(spell(object.Type()), "func")}
	case *types.Var:
		return []string{"var " + name + " " + spell(object.Type())}
	}

	if fields, ok := object.Type().Underlying().(*types.Struct); ok {
		lines = append(lines, "type "+name+" struct")
		for i := range fields.NumFields() {
			if field := fields.Field(i); field.Exported() {
				lines = append(lines, strings.TrimSpace(fmt.Sprintf("field %s.%s %s %s", name, field.Name(), spell(field.Type()), fields.Tag(i))))
			}
		}
	} else {
		lines = append(lines, "type "+name+" "+spell(object.Type().Underlying()))
	}
	for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
		for _, line := range describe(method.Obj()) {
			lines = append(lines, strings.Replace(line, "func ", "method "+name+".", 1))
		}
	}
	return lines
}

func withoutParameterNames(t types.Type) types.Type {
	signature, ok := t.(*types.Signature)
	if !ok {
		return t
	}
	unnamed := func(tuple *types.Tuple) *types.Tuple {
		var variables []*types.Var
		for v := range tuple.Variables() {
			variables = append(variables, types.NewParam(token.NoPos, nil, "", v.Type()))
		}
		return types.NewTuple(variables...)
	}
	return types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
}
