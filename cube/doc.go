// Package cube evaluates a lattice of aggregates over facts whose dimensions
// and measures may be missing or have many values. It is MVDCube (Diao et al.,
// SIGMOD 2021) on columns of integers and floats.
//
// A fact is in every group that its values spell, once in each; lacking one of
// a node's dimensions, it is in none of that node's groups. [Group] returns the
// groups, and [Summarize] only the moments of their values.
//
// # Method
//
// The dimensions are read once per lattice, to number the groups of each node
// and to choose a spanning tree. A node is rolled up from the parent that saves
// most work, provided that the dropped dimensions are single-valued (the paper's
// Lemma 1); the facts that the parent lacks are added to it. Any other node is a
// root, and lists its own pairs of fact and group. Such a list stands in for the
// paper's bitmap per cell: it has each fact once per group by construction, so
// there are no unions to take.
//
// Each measure then flows through the tree, a partition of the root's groups at
// a time, in an array that fits the processor's cache. Measures with one value
// per fact flow four at a time, in the lanes of a vector register. Only groups
// that hold a fact have a cell, so a sparse lattice costs by its facts. Workers
// share out trees and measures, never one sum, and the result is the same to the
// last bit whatever their number.
//
// On amd64 the inner loops are in assembly, most of them only with AVX2;
// the build tag purego selects Go.
package cube
