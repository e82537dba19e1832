// Package cube computes a data cube that is right for multi-valued data.
//
// SQL's GROUP BY CUBE needs one value per row and dimension. Unnesting a fact with
// two values gives it two rows, and every total that drops that dimension then counts
// it twice. Here a fact is in each group that its values form, once in each. If it
// lacks one of the dimensions that are grouped by, it is in no such group.
//
// Make columns with [NewDimension] and [NewMeasure], and list them in a [Lattice]
// with a [Node] for each combination of dimensions. [Group] returns the count, sum,
// average, minimum and maximum in every group. [Summarize] returns only the moments
// of those values, which is enough to rank aggregates and stores no group.
//
// # Method
//
// This is MVDCube (Diao et al., SIGMOD 2021) on columns of integers and floats.
// The dimensions are read once per lattice, to number the groups of each node
// and to choose a spanning tree. A node is rolled up from the parent that saves
// most work, provided that the dropped dimensions are single-valued (the paper's
// Lemma 1); the facts that the parent lacks are added to it. Any other node is a
// root, and lists its own pairs of fact and group. Such a list replaces the
// paper's bitmap per cell: it has each fact once per group by construction, so
// there are no unions to take.
//
// Each measure then flows through the tree, a partition of the root's groups at
// a time, in an array that fits the processor's cache. Measures with one value
// per fact flow four at a time, in the lanes of a vector register. Only groups
// that hold a fact have a cell, so cost follows the number of facts. Workers
// divide trees and measures, never one sum, so the result is the same to the
// last bit whatever their number.
//
// On amd64 the inner loops are in assembly, most of them only with AVX2;
// the build tag purego selects Go.
package cube
