package cube

// A batch is the measures that flow through a tree together, in cells of type C.
type batch[C pointerFree] interface {
	neededBy(n *node) bool
	empty() C

	// stage readies the values for a scan, add merges those of one partition
	// into its cells, and unstage frees them.
	stage(s *scan)
	add(cells []C, p partition)
	unstage()

	// rollUp merges from[i] into cells[groups[i]].
	rollUp(cells []C, groups []uint32, from []C)

	// deliver hands the finished cells of a partition to the sink, if n wants them.
	deliver(n *node, p partition, cells []C)
}

// flow completes a batch in node n and in its descendants. The inherited cells
// hold what n's parent has contributed, and are nil for a root.
func flow[C pointerFree](n *node, c batch[C], inherited []C) {
	if !c.neededBy(n) {
		return
	}
	var children [1 << MaxDimensions][]C // the cells of those that need the batch
	for i, child := range n.children {
		if c.neededBy(child) {
			children[i] = filled(len(child.facts), c.empty())
		}
	}
	c.stage(&n.scan)
	for p := range n.scan.partitions() {
		var cells []C
		if inherited == nil {
			cells = filled(p.endGroup-p.firstGroup, c.empty())
		} else {
			cells = inherited[p.firstGroup:p.endGroup]
		}
		c.add(cells, p)
		c.deliver(n, p, cells)
		for i, child := range n.children {
			if children[i] != nil {
				c.rollUp(children[i], child.fromParent[p.firstGroup:p.endGroup], cells)
			}
		}
		if inherited == nil {
			recycle(cells)
		}
	}
	c.unstage()
	for i, child := range n.children {
		flow(child, c, children[i])
		recycle(children[i])
	}
}

// filled borrows n copies of a cell.
func filled[C pointerFree](n int, cell C) []C {
	const run = 128 // copied from, and small enough to stay in the first-level cache
	cells := borrow[C](n)
	for i := range min(n, run) {
		cells[i] = cell
	}
	for i := run; i < n; i += run {
		copy(cells[i:], cells[:run])
	}
	return cells
}
