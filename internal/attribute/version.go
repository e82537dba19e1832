package attribute

// Version stands for the code that makes columns. Cached columns of another version are
// made again. A test keeps it in step: go test ./internal/attribute -run Version -update
const Version = "49d7d6b279c2a2ed"
