// Package table reads columns of numbers from text files, as spreadsheets and numerical programs save them.
//
// It finds the encoding, the separator, the header and the decimal mark by itself. Where a file can be read in two
// ways it gives an error that names the flag that settles it, and it never drops a row.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/quadgen/quadgen/cmd/internal/cli"
	"github.com/quadgen/quadgen/gen/text"
)

// maxBytes is the size of the largest file: some 25 million points at full precision.
const maxBytes = 1 << 30

// Want is a column to look for: its name, followed by other names that it may have.
type Want []string

// Need says how closely a table must match the wanted columns.
type Need uint8

// The needs.
const (
	// AllNamed needs every column: by name or, where there is no header, in order.
	AllNamed Need = iota
	// AllInOrder is as AllNamed, but takes a name that only contains the wanted one, such as pos_x for x. Under a
	// header with none of the names, it takes the columns in order.
	AllInOrder
	// SomeNamed needs one column at least, by name.
	SomeNamed
)

// Request says what to read.
type Request struct {
	Wants    []Want
	Need     Need
	Flags    Flags
	Infinite func(want int) bool // whether a cell of that column may be inf or -inf; nil for none
}

// Table holds the wanted columns of a file. It has at least one row.
type Table struct {
	Columns []Column // one for each Want
	Lines   []int    // the line of each row, from 1
	Unused  []string // the headings of the other columns
}

// Column is one column of a file.
type Column struct {
	Number  int       // from 1
	Heading string    // as in the file; empty without a header
	Unit    string    // from the heading, or from a row of units below it
	Values  []float64 // finite, unless the request allows more; nil if the file lacks the column
}

// ReadFile reads the table in a file, or in stdin if the path is "-". Errors begin with the file's name, and the line
// if they have one.
func (r Request) ReadFile(path string, stdin io.Reader) (*Table, error) {
	if path == "-" {
		return r.readNamed(Name(path), stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, cli.Cause(err))
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() > maxBytes {
		return nil, fmt.Errorf("%s: %w", path, errTooLarge)
	}
	return r.readNamed(path, file)
}

// Name is what messages call the file at a path.
func Name(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

func (r Request) readNamed(name string, input io.Reader) (*Table, error) {
	table, err := r.read(input)
	var at *lineError
	if errors.As(err, &at) {
		return nil, fmt.Errorf("%s:%d: %s", name, at.line, at.message)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, cli.Cause(err))
	}
	return table, nil
}

func (r Request) read(input io.Reader) (*Table, error) {
	content, err := decode(input)
	if err != nil {
		return nil, err
	}
	layout, err := findLayout(content, r)
	if err != nil {
		return nil, err
	}
	places, err := layout.choose(r)
	if err != nil {
		return nil, err
	}
	return layout.readRows(places, r.Flags.decimal)
}

var errTooLarge = errors.New("the table is larger than the limit of 1 GiB")

// binaryFormats are the files that are most often given in place of text, by their first bytes.
var binaryFormats = []struct{ magic, advice string }{
	{"PK\x03\x04", "a workbook or zip archive; save the sheet as CSV"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
	{"\x93NUMPY", "a binary NumPy file; save the array with numpy.savetxt"},
	{"MATLAB 5.0 MAT", "a MAT-file; save the matrix with writematrix"},
	{"MATLAB 7.3 MAT", "a MAT-file; save the matrix with writematrix"},
	{"\x1f\x8b", "compressed with gzip; unpack it first"},
}

func decode(input io.Reader) (string, error) {
	data, err := io.ReadAll(io.LimitReader(input, maxBytes+1))
	if err != nil {
		return "", err
	}
	if len(data) > maxBytes {
		return "", errTooLarge
	}
	for _, format := range binaryFormats {
		if bytes.HasPrefix(data, []byte(format.magic)) {
			return "", errors.New("this is " + format.advice)
		}
	}
	return text.Decode(data)
}

// lineError is a fault on one line of the file.
type lineError struct {
	line    int
	message string
}

func (e *lineError) Error() string { return e.message }

func errorAt(line int, format string, args ...any) error {
	return &lineError{line, fmt.Sprintf(format, args...)}
}

// quote shows a user's text in a message, cut to a readable length.
func quote(s string) string {
	const longest = 50
	if head := fmt.Sprintf("%.*s", longest, s); head != s {
		s = head + "…"
	}
	return fmt.Sprintf("%q", s)
}
