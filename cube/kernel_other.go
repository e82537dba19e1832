//go:build !amd64 || purego

package cube

var addValues, addRows, addCells = addValuesGo, addRowsGo, addCellsGo
