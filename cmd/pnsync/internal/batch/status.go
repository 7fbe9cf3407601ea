package batch

import "slices"

// Status is an exit status.
type Status int

// The exit statuses.
const (
	Done    Status = 0
	No      Status = 1
	Failed  Status = 2
	Unknown Status = 3
)

var bestFirst = []Status{Done, No, Unknown, Failed}

func worse(a, b Status) Status {
	return bestFirst[max(slices.Index(bestFirst, a), slices.Index(bestFirst, b))]
}
