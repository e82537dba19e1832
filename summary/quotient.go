package summary

// A Kind says which nodes of a graph a quotient summary merges. Two properties
// are in one source clique if a node has both, and in one target clique if a
// node is a value of both; cliques join transitively.
type Kind string

// The kinds of quotient summary.
const (
	// Weak merges nodes that share a source or a target clique, transitively.
	Weak Kind = "weak"
	// Strong merges nodes whose source and target cliques are both the same.
	Strong Kind = "strong"
	// TypedWeak merges nodes that have the same classes, and the untyped as Weak does.
	TypedWeak Kind = "typed-weak"
	// TypedStrong merges nodes that have the same classes, and the untyped as Strong does.
	TypedStrong Kind = "typed-strong"
)

// A Quotient is a small graph with the shape of a large one.
type Quotient struct {
	Kind  Kind   `json:"kind"`
	Nodes []Node `json:"nodes"` // largest first
	Edges []Edge `json:"edges"` // in the order of their source nodes, then largest first
}

// A Node stands for the resources and literals that its summary deems alike.
type Node struct {
	// ID is the same in every run. In a graph that was read whole, it names
	// the node's resources as a fact set.
	ID        string `json:"id"`
	Label     string `json:"label"`
	Resources int    `json:"resources"`
	Literals  int    `json:"literals"`
	// Classes counts the stated classes of its resources, commonest first.
	Classes []Class `json:"classes,omitempty"`
	// Ontology is set for a class or a property, which merges with nothing and
	// is named by IRI. Those that are blank nodes share one Node with no IRI.
	Ontology bool   `json:"ontology,omitempty"`
	IRI      string `json:"iri,omitempty"`
}

// An Edge stands for the triples of one property from one node to another.
type Edge struct {
	From     string `json:"from"` // a Node's ID
	To       string `json:"to"`
	Property string `json:"property"`
	Label    string `json:"label"`
	Triples  int    `json:"triples"`
}

// An outline is a quotient as people want to see it: nodes of resources, each
// with its edges, and literals only as the ends of those.
type outline struct {
	nodes []Node // neither ontology nor literals alone
	byID  map[string]Node
	edges map[string][]Edge // by From
}

func (q *Quotient) outline() outline {
	o := outline{byID: make(map[string]Node), edges: make(map[string][]Edge)}
	for _, n := range q.Nodes {
		o.byID[n.ID] = n
		if n.Resources > 0 && !n.Ontology {
			o.nodes = append(o.nodes, n)
		}
	}
	for _, e := range q.Edges {
		o.edges[e.From] = append(o.edges[e.From], e)
	}
	return o
}

// cut returns the first limit items of list, or all if limit is 0, and the
// number of the rest.
func cut[T any](list []T, limit int) (head []T, rest int) {
	if limit <= 0 || len(list) <= limit {
		return list, 0
	}
	return list[:limit], len(list) - limit
}
