//go:build !amd64 || purego

package cube

var (
	addRows      = addRowsGo
	addCells     = addCellsGo
	addColumns   = addColumnsGo
	addTwins     = addTwinsGo
	addTwinCells = addTwinCellsGo
)
