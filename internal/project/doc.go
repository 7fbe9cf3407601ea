// Package project holds the tests of the repository as a whole: the directions
// of its imports, the promises of its releases, and the commands in its docs.
package project
