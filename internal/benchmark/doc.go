// Package benchmark times the pnsync command as users run it, start-up and
// reading included, beside other tools. It holds benchmarks only;
// docs/benchmarks.md has their commands and results.
package benchmark
