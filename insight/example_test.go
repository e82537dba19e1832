package insight_test

import (
	"encoding/json"
	"fmt"
	"log"

	"github.com/spade/spade/insight"
)

// A program can read what "spade analyze --format json" printed with this
// package alone, which needs no cgo.
func Example() {
	const printed = `{"format": 1, "insights": [{
		"rank": 1, "title": "Average seats of cafés by style", "function": "avg",
		"groups": [
			{"keys": ["\"terrace\""], "labels": ["terrace"], "value": 94.5, "facts": 80, "standsOut": true},
			{"keys": ["\"counter\""], "labels": ["counter"], "value": 29.25, "facts": 72}
		]
	}]}`
	var result insight.Result
	if err := json.Unmarshal([]byte(printed), &result); err != nil {
		log.Fatal(err)
	}
	for _, in := range result.Insights {
		for _, group := range in.Groups {
			if group.StandsOut {
				fmt.Printf("%d. %s: %v for %s\n", in.Rank, in.Title, group.Value, group.Labels[0])
			}
		}
	}
	// Output: 1. Average seats of cafés by style: 94.5 for terrace
}
