package query

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spade/spade/endpoint"
)

// errRowsLost reports an answer with other rows than the endpoint itself counts.
var errRowsLost = errors.New("the endpoint did not send all the groups")

// Hopeless reports whether err makes further queries pointless, unlike a
// failure of one query.
func Hopeless(err error) bool {
	return err != nil && !errors.Is(err, errRowsLost) && endpoint.Fatal(err)
}

// checkCount asks the endpoint to count the rows of text, to catch a silent cap.
func checkCount(ctx context.Context, client *endpoint.Client, text string, received int) error {
	rows, err := client.Select(ctx, countOf(text), "groups_")
	if err != nil {
		return err
	}
	if len(rows) != 1 {
		return errRowsLost
	}
	if n, ok := numberOf(rows[0][0]); !ok || int(n) != received {
		return fmt.Errorf("%w: %d of %s", errRowsLost, received, rows[0][0].Value)
	}
	return nil
}

// countOf returns the query that counts the rows of text, which [Query.finish]
// laid out: the clauses of the outermost SELECT, and only they, start a line.
func countOf(text string) string {
	var head, dataset, body strings.Builder
	for line := range strings.Lines(text) {
		switch keyword, _, _ := strings.Cut(line, " "); keyword {
		case "PREFIX":
			head.WriteString(line)
		case "FROM":
			dataset.WriteString(line)
		case "ORDER", "#":
		default:
			body.WriteString(line)
		}
	}
	return head.String() + "SELECT (COUNT(*) AS ?groups_)\n" + dataset.String() + "WHERE {\n" + body.String() + "}\n"
}
