//go:build !amd64 || purego

package stats

var powerSums = powerSumsGo
