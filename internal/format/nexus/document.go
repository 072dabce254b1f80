package nexus

import (
	"strconv"
	"strings"

	"rnamf/internal/format/textio"
)

// Document is what a NEXUS file (Maddison, Swofford and Maddison 1997) says of taxa and nucleotides.
type Document struct {
	Matrices []*Matrix // those of nucleotides
	Skipped  []string  // the data types of the others
	Pairs    [][2]int  // of MrBayes's pairs command, counted from 1
	HasTrees bool

	taxa     *Taxa
	matrix   *Matrix           // of the block in hand
	charsets map[string]string // the list of sites of each, by its key
	sets     []Set             // the same, in their order

	partitions                     map[string][]Set // by key
	lastPartition, chosenPartition string
}

// Taxa is the names of a TAXA block, or of a matrix that brings its own.
type Taxa struct {
	Names   []string
	indexOf map[string]int
}

// key makes names the same that NEXUS takes to be.
func key(name string) string { return strings.ToLower(strings.ReplaceAll(name, " ", "_")) }

func (t *Taxa) add(name string) int {
	if t.indexOf == nil {
		t.indexOf = map[string]int{}
	}
	index := len(t.Names)
	t.Names = append(t.Names, name)
	t.indexOf[" "+name] = index // no key holds a space, so this stands for the exact spelling
	if _, taken := t.indexOf[key(name)]; !taken {
		t.indexOf[key(name)] = index
	}
	return index
}

// named finds a taxon by its name, in any case.
func (t *Taxa) named(label string) (int, bool) {
	if index, found := t.indexOf[" "+label]; found {
		return index, true
	}
	index, found := t.indexOf[key(label)]
	return index, found
}

// Find returns the taxon that a label names, or else numbers.
func (t *Taxa) Find(label string) (int, bool) {
	if index, found := t.named(label); found {
		return index, true
	}
	number, err := strconv.Atoi(label)
	return number - 1, err == nil && number >= 1 && number <= len(t.Names)
}

// Read walks a file block by block. It hands each command of a TREES block to onTrees, with the taxa then in force.
// onTrees must leave the closing semicolon unread. Any error is left in the scanner.
func Read(s *Scanner, onTrees func(command string, taxa *Taxa)) *Document {
	d, block := &Document{taxa: &Taxa{}, charsets: map[string]string{}, partitions: map[string][]Set{}}, ""
	s.Commands(func(command string) {
		switch {
		case command == "begin":
			block = strings.ToLower(s.Word(";"))
			d.begin(block)
		case command == "end" || command == "endblock":
			block = ""
		case command == "taxlabels" && (block == "taxa" || block == "data" || block == "characters"):
			d.readTaxa(s)
		case block == "data" || block == "characters":
			d.charactersCommand(s, command)
		case command == "charset" || command == "exset":
			d.readSet(s, command)
		case command == "charpartition" || block == "mrbayes" && command == "partition":
			d.readPartition(s, command == "partition")
		case block == "mrbayes" && command == "set":
			options(s, d.choosePartition)
		case block == "mrbayes" && command == "pairs":
			d.readPairs(s)
		}
		if block == "trees" {
			d.HasTrees = d.HasTrees || command == "tree" || command == "utree"
			onTrees(command, d.taxa)
		}
	})
	for _, m := range d.Matrices {
		if s.Err == nil {
			m.exclude()
		}
	}
	return d
}

func (d *Document) begin(block string) {
	if block == "data" {
		d.taxa = &Taxa{}
	}
	d.matrix = &Matrix{format: format{missing: '?', labels: true}}
}

// options calls visit for each key or key=value up to the semicolon, with the key in lower case.
func options(s *Scanner, visit func(key, value string)) {
	for s.Peek() != ';' && s.Peek() != 0 {
		name, value := strings.ToLower(s.Word("=;")), ""
		if s.Take('=') {
			value = s.value()
		}
		visit(name, value)
	}
}

// value reads a word, with any list in round brackets that follows it or stands for it.
func (s *Scanner) value() string {
	word := ""
	if s.Peek() != '(' {
		word = s.Word("(;")
	}
	if s.Peek() == '(' {
		end := strings.IndexAny(s.Text[s.Pos:], ");")
		if end < 0 || s.Text[s.Pos+end] == ';' {
			s.Fail("this ( is never closed; add a )")
			return ""
		}
		word += s.Text[s.Pos : s.Pos+end+1]
		s.Pos += end + 1
	}
	return word
}

func wholeNumber(s *Scanner, name, value string) int {
	n, err := strconv.Atoi(value)
	if err != nil || n < 0 || n > len(s.Text) {
		s.Fail("%s is %s; give a whole number that fits the file", name, textio.Excerpt(value))
		return 0
	}
	return n
}

func (d *Document) readTaxa(s *Scanner) {
	d.taxa = &Taxa{}
	for s.Peek() != ';' && s.Peek() != 0 {
		d.taxa.add(s.Word(";"))
	}
}

func (d *Document) charactersCommand(s *Scanner, command string) {
	m := d.matrix
	switch command {
	case "title":
		m.Title = s.Word(";")
	case "dimensions":
		options(s, func(name, value string) {
			switch name {
			case "newtaxa":
				d.taxa = &Taxa{}
			case "ntax":
				m.taxa = wholeNumber(s, "NTAX", value)
			case "nchar":
				m.columns = wholeNumber(s, "NCHAR", value)
			}
		})
	case "format":
		options(s, func(name, value string) { m.set(s, name, value) })
	case "eliminate":
		m.eliminated = d.readSites(s)
	case "matrix":
		if !m.holdsNucleotides() {
			d.Skipped = append(d.Skipped, m.datatype)
			return
		}
		m.read(s, d.taxa)
		d.Matrices = append(d.Matrices, m)
		d.matrix = &Matrix{format: m.format}
	}
}

func (d *Document) readPairs(s *Scanner) {
	for s.Peek() != ';' && s.Peek() != 0 {
		five := wholeNumber(s, "a paired site", s.Word(":,;"))
		if !s.Take(':') {
			s.Fail("a pair needs two sites, as in 3:18")
		}
		d.Pairs = append(d.Pairs, [2]int{five, wholeNumber(s, "a paired site", s.Word(":,;"))})
		s.Take(',')
	}
}
