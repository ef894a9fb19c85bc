package gen

import (
	"bytes"

	"github.com/quadgen/quadgen/gen/internal/standalone"
)

// Matches reports whether a file that holds content is up to date.
func (f File) Matches(content []byte) bool { return bytes.Equal(f.Content, content) }

// standAlone turns the files of a package that imports the runtime into those of one that carries it.
func standAlone(files []File, header string) ([]File, error) {
	var importing []standalone.File
	for _, f := range files {
		importing = append(importing, standalone.File(f))
	}
	bundled, err := standalone.Bundle(importing, header)
	var carrying []File
	for _, f := range bundled {
		carrying = append(carrying, File(f))
	}
	return carrying, err
}
