package main

import (
	"encoding/json"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"rnamf/internal/learning/prior"
	"rnamf/internal/load"
	"rnamf/rnamodel"
)

// rfamFamilies reads every NAME.sto of a folder, with its NAME.seed_tree or else a neighbour-joining tree.
func rfamFamilies(c *cli.Context) (families []*rnamodel.Data) {
	for _, path := range must(filepath.Glob(filepath.Join(c.String("rfam"), "*.sto"))) {
		options := load.Options{Alignment: path, FreeLengths: true}
		seedTree := strings.TrimSuffix(path, ".sto") + ".seed_tree"
		if _, err := os.Stat(seedTree); err == nil {
			options.Tree = seedTree
		}
		if d := must(load.Family(&load.Log{}, options)); prior.Suits(d) {
			families = append(families, d)
		}
	}
	if len(families) == 0 {
		log.Fatalf("%s holds no suitable family", c.String("rfam"))
	}
	return families
}

func learn(c *cli.Context) error {
	learned := must(prior.Learn(c.Context, rfamFamilies(c), func(status string) { log.Print(status) }))
	text := string(must(json.Marshal(learned)))
	text = regexp.MustCompile(`-?\d+\.\d{6,}(e-?\d+)?`).ReplaceAllStringFunc(text, func(number string) string {
		return strconv.FormatFloat(must(strconv.ParseFloat(number, 64)), 'g', 5, 64)
	})
	text = strings.NewReplacer("],", "],\n", "},", "},\n").Replace(text)
	return os.WriteFile(c.String("out"), []byte(text+"\n"), 0o666)
}
