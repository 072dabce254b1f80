package main

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/urfave/cli/v2"

	"rnamf/rnamodel"
)

// contender is a program to time. Each run has a fresh folder.
type contender struct {
	name        string
	command     []string
	environment []string
}

// timing is the median of a contender's runs.
type timing struct {
	seconds, megabytes, logLikelihood, parameters float64
	stopped                                       bool // before it finished
}

var peerLikelihood = regexp.MustCompile(`(?:BEST SCORE FOUND :|Final GAMMA  likelihood:) (\S+)`)
var peerParameters = regexp.MustCompile(`free parameters for AIC-TEST\(NO-BR-LEN\): (\d+)`)

func execute(ctx context.Context, folder string, environment []string, args ...string) (t timing) {
	command := exec.CommandContext(ctx, args[0], args[1:]...)
	command.Dir, command.Env = folder, append(os.Environ(), environment...)
	output, seconds := timed(func() ([]byte, error) {
		output, err := command.CombinedOutput()
		if t.stopped = err != nil && ctx.Err() != nil; t.stopped {
			return output, nil
		} else if err != nil {
			log.Printf("%s", output)
		}
		return output, err
	})
	t.seconds, t.megabytes = seconds, peakMegabytes(command.ProcessState)
	if t.stopped {
		return t
	}
	if found := peerLikelihood.FindSubmatch(output); found != nil {
		t.logLikelihood = must(strconv.ParseFloat(string(found[1]), 64))
		if found := peerParameters.FindSubmatch(output); found != nil {
			t.parameters = must(strconv.ParseFloat(string(found[1]), 64))
		}
		return t
	}
	var summary struct {
		LogLikelihood float64 `json:"log_likelihood"`
		Parameters    float64 `json:"free_parameters"`
	}
	if text, err := os.ReadFile(filepath.Join(folder, "rnamf-out", "summary.json")); !errors.Is(err, fs.ErrNotExist) { // some commands only print
		check(json.Unmarshal(must(text, err), &summary))
	}
	t.logLikelihood, t.parameters = summary.LogLikelihood, summary.Parameters
	return t
}

// race runs the contenders in turn, so that a drift in the machine's speed falls on all alike.
func race(c *cli.Context, repeats int, contenders ...contender) []timing {
	results, seconds, memory := make([]timing, len(contenders)), make([][]float64, len(contenders)), make([][]float64, len(contenders))
	for range repeats {
		for i, one := range contenders {
			folder := must(os.MkdirTemp("", "rnamf-study"))
			ctx, stop := context.WithCancel(c.Context)
			if patience := c.Float64("patience"); i > 0 && patience > 0 {
				time.AfterFunc(time.Duration(patience*results[0].seconds*float64(time.Second)), stop)
			}
			results[i] = execute(ctx, folder, one.environment, one.command...)
			stop()
			seconds[i], memory[i] = append(seconds[i], results[i].seconds), append(memory[i], results[i].megabytes)
			results[i].seconds, results[i].megabytes = median(seconds[i]), median(memory[i])
			check(os.RemoveAll(folder))
		}
	}
	return results
}

func program(c *cli.Context) string {
	return must(filepath.Abs(must(exec.LookPath(c.String("rnamf")))))
}

// fitAlone stands for fit with neither a tree nor a structure.
const fitAlone = "fit alone"

// rnamfCommand gives a command the inputs that it takes. For ancestor and report, base is a folder of results.
func rnamfCommand(c *cli.Context, command, base string, more ...string) []string {
	alignment, structure, newick := "--alignment="+base+".fasta", "--structure="+base+".dbn", "--tree="+base+".nwk"
	const threads = "--threads=2"
	var args []string
	switch command {
	case "check":
		args = []string{newick, alignment, structure}
	case "ancestor":
		args = []string{base, "--of", "t1,t2"}
	case "report":
		args = []string{base, "--clade", "t1,t2"}
	case "simulate":
		args = []string{newick, structure}
	case "fold":
		args = []string{alignment, threads}
	case fitAlone:
		command, args = "fit", []string{alignment, threads}
	case "tree":
		args = []string{alignment, structure, threads}
	case "infer", "compare":
		args = []string{newick, alignment, structure, threads, "--params", benchPath(c, "params.json")}
	default:
		args = []string{newick, alignment, structure, threads}
	}
	return slices.Concat([]string{program(c), command}, args, more)
}

func iqtreeCommand(base string, more ...string) []string {
	return append([]string{"iqtree2", "-s", base + ".fasta", "-st", "DNA", "-te", base + ".nwk", "-m", "GTR+G4", "-asr", "-nt", "2", "-seed", "1", "-pre", "iqtree"}, more...)
}

func speed(c *cli.Context) error {
	base := benchPath(c, "ssu93")
	infer := rnamfCommand(c, "infer", base)
	contenders := []contender{
		{name: "IQ-TREE", command: iqtreeCommand(base)},
		{name: "infer", command: infer},
		{name: "infer, 1 thread", command: rnamfCommand(c, "infer", base, "--threads", "1")},
		{"infer, without AVX-512", infer, []string{"GODEBUG=cpu.avx512f=off"}},
		{"infer, plain Go kernels", infer, []string{"GODEBUG=cpu.avx2=off"}},
		{name: "infer --refine", command: rnamfCommand(c, "infer", base, "--refine")},
		{name: "fit", command: rnamfCommand(c, "fit", base)},
		{name: "support", command: rnamfCommand(c, "support", base)},
		{name: "compare", command: rnamfCommand(c, "compare", base)},
		{name: "fold", command: rnamfCommand(c, "fold", base)},
		{name: "tree", command: rnamfCommand(c, "tree", base)},
		{name: "fit, from the alignment alone", command: rnamfCommand(c, fitAlone, base)},
		{name: "the same of trna100", command: rnamfCommand(c, fitAlone, benchPath(c, "trna100"))},
	}
	results := race(c, c.Int("repeats"), contenders...)
	header("ssu93", "run", "seconds", "units", "peak MB", "log-likelihood")
	for i, r := range results {
		row("%s | %.2f | %.2f | %.0f | %.2f", contenders[i].name, r.seconds, r.seconds/results[0].seconds, r.megabytes, r.logLikelihood)
	}
	return nil
}

func fitSpeed(c *cli.Context) error {
	header("fit", "data", "run", "seconds", "against rnamf", "peak MB", "log-likelihood", "free parameters", "AIC")
	folder := must(os.MkdirTemp("", "rnamf-study"))
	for _, name := range c.StringSlice("family") {
		base, model := writeFamily(folder, name, benchFamily(c, name)), "S16" // RAxML writes beside its input
		if name == "ssu93" {
			model = "S16A"
		}
		contenders := []contender{{name: "rnamf", command: rnamfCommand(c, "fit", base)}, {name: "RAxML " + model, command: []string{
			"raxmlHPC-PTHREADS-AVX", "-T", "2", "-f", "e", "-m", "GTRGAMMA", "-A", model, "-S", base + ".dbn", "-s", base + ".fasta", "-t", benchPath(c, name+".nwk"), "-n", "run"}}}
		results := race(c, c.Int("repeats"), contenders...)
		for i, r := range results {
			if r.stopped {
				row("%s | %s | over %.0f | over %.1f | %.0f | stopped | | ", name, contenders[i].name, r.seconds, r.seconds/results[0].seconds, r.megabytes)
				continue
			}
			row("%s | %s | %.1f | %.1f | %.0f | %.1f | %.0f | %.1f", name, contenders[i].name, r.seconds, r.seconds/results[0].seconds, r.megabytes, r.logLikelihood, r.parameters, 2*(r.parameters-r.logLikelihood))
		}
	}
	return os.RemoveAll(folder)
}

// writeFamily returns the path of the files, without their endings.
func writeFamily(folder, name string, d *rnamodel.Data) string {
	var fasta []byte
	for _, tip := range d.Tree.Tips() {
		fasta = append(fasta, slices.Concat([]byte(">"+d.Tree.Nodes[tip].Name+"\n"), d.Rows[tip], []byte("\n"))...)
	}
	base := filepath.Join(folder, name)
	for ending, text := range map[string][]byte{".fasta": fasta, ".nwk": []byte(d.Tree.Newick() + "\n"), ".dbn": []byte(d.Structure.WUSS() + "\n")} {
		check(os.WriteFile(base+ending, text, 0o666))
	}
	return base
}
