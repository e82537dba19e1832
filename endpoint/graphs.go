package endpoint

import "slices"

// Graphs returns the named graphs that make the default graph, whether the
// options or the URL named them.
func (c *Client) Graphs() []string { return slices.Clone(c.options.Graphs) }
