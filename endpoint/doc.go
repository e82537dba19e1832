// Package endpoint is a SPARQL 1.1 Protocol client that notices lost rows.
//
// Endpoints cut answers short under status 200: at a row limit, on a timeout in
// mid-reply, or with an "anytime" answer. A [Client] accepts a reply only if it is
// complete and no header, trailer or field says that it is partial. A row limit
// that the server does not announce can be found only by comparing with a COUNT.
//
// Results are streamed in bounded memory. Transient faults are retried with
// backoff, Retry-After is obeyed, and no error shows a credential. An error that
// remains is of one of three kinds: a smaller query may succeed ([AskForLess]), no
// query will ([Fatal]), or this query is at fault.
package endpoint
