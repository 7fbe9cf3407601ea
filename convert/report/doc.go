// Package report shows the results of package analysis as text, JSON, Markdown
// and HTML. All are views of the same structs, so they cannot disagree.
package report
