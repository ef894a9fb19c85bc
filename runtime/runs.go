package runtime

// Expand gives the table that a generated file has compressed. The code is a list of pieces. Each is a count, that many
// values, a period and a length: that many more values follow, each as far from the one a period earlier as that is from
// the one before. It allocates, and is meant for package-level variables.
func Expand(code []int32) []int32 {
	var values []int32
	for len(code) > 0 {
		count := code[0]
		values = append(values, code[1:1+count]...)
		period, length := int(code[1+count]), code[2+count]
		for range length {
			values = append(values, 2*values[len(values)-period]-values[len(values)-2*period])
		}
		code = code[3+count:]
	}
	return values
}

// ExpandEntries is Expand for a table that lists the row and the column of each entry in turn.
func ExpandEntries(code []int32) []Entry {
	values := Expand(code)
	entries := make([]Entry, len(values)/2)
	for i := range entries {
		entries[i] = Entry{Row: uint16(values[2*i]), Column: uint16(values[2*i+1])}
	}
	return entries
}
