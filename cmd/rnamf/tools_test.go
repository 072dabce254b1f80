package main

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"rnamf/internal/fixture"
)

// output runs another program, and fails the test if it does.
func output(t *testing.T, program string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), program, args...)
	var stderr strings.Builder
	command.Stderr = &stderr
	text, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, stderr.String())
	}
	return string(text)
}

// need returns the first of some programs that runs with the given arguments, or skips the test.
func need(t *testing.T, what string, programs []string, args ...string) string {
	for _, program := range programs {
		if exec.CommandContext(t.Context(), program, args...).Run() == nil {
			return program
		}
	}
	t.Skip(what + " is not installed")
	return ""
}

const pythonReaders = `
import dendropy
from Bio import AlignIO, Phylo, SeqIO
def show(names): print("\t".join(names))
show(c.name for c in Phylo.read("out/tree.nwk", "newick").find_clades())
for name, schema in (("out/tree.nwk", "newick"), ("out/tree.nexus", "nexus")):
    tree = dendropy.Tree.get(path=name, schema=schema, preserve_underscores=True)
    show(n.taxon.label if n.taxon else n.label for n in tree)
assert any(n.annotations.get_value("mutations").strip('"') for n in tree)
tips = [r.description for r in SeqIO.parse("out/tips.fasta", "fasta")]
fasta, stockholm = AlignIO.read("out/ancestors.fasta", "fasta"), AlignIO.read("out/ancestors.sto", "stockholm")
show(tips + [r.description for r in fasta])
show(tips + [r.description for r in stockholm])
assert [r.seq for r in fasta] == [r.seq for r in stockholm]
assert stockholm.column_annotations["secondary_structure"] == "(((...)))"
assert all(len(r.letter_annotations["posterior_probability"]) == 9 for r in stockholm)
`

// ape keeps the quotes of a quoted name.
const rReaders = `
show <- function(t) cat(paste(gsub("^'|'$", "", c(t$tip.label, t$node.label)), collapse="\t"), "\n", sep="")
show(ape::read.tree("out/tree.nwk")); show(ape::read.nexus("out/tree.nexus"))
stopifnot(nrow(read.delim("out/branches.tsv")) == 5)
`

func TestOtherToolsReadTheOutputs(t *testing.T) {
	for tool, read := range map[string]func(*testing.T) string{
		"Python": func(t *testing.T) string {
			return output(t, need(t, "Biopython or DendroPy", []string{"python3", "/usr/bin/python3"}, "-c", "import Bio, dendropy"), "-c", pythonReaders)
		},
		"R": func(t *testing.T) string {
			write(t, "read.R", rReaders)
			return output(t, need(t, "R with ape", []string{"Rscript"}, "-e", "library(ape)"), "read.R")
		},
	} {
		t.Run(tool, func(t *testing.T) {
			workIn(t, map[string]string{
				"t.nwk":   "((AB1.1/4-117:0.1,'b|x=1&<2':0.2)my_clade:0.1,é:0.3,d_d:0.2)95;",
				"a.fasta": strings.NewReplacer(">a", ">AB1.1/4-117", ">b", ">b|x=1&<2", ">c", ">é", ">d", ">d_d").Replace(smallFasta), "s.dbn": "(((...)))",
			})
			t.Setenv("LC_ALL", "C.UTF-8")
			succeed(t, "infer -o out"+smallInputs)
			want := []string{"n1"}
			for _, r := range rows(t, "out/branches.tsv") {
				want = append(want, r["branch"])
			}
			slices.Sort(want)
			for line := range strings.SplitSeq(strings.TrimSpace(read(t)), "\n") {
				if got := slices.Sorted(strings.SplitSeq(line, "\t")); !slices.Equal(got, want) {
					t.Errorf("read %q, want %q", got, want)
				}
			}
		})
	}
}

func TestAwkwardNamesSurviveTheTables(t *testing.T) {
	const name = "#x\t\"y\" =1"
	files := small()
	files["t.nwk"] = strings.Replace(smallTree, "90", "'"+name+"'", 1)
	workIn(t, files)
	succeed(t, "infer -o out"+smallInputs)
	if rows(t, "out/branches.tsv")[0]["branch"] != name || rows(t, "out/ancestral.state")[9]["Node"] != name {
		t.Error("the name does not come back from the tables")
	}
	succeed(t, "report out --branch", name)
	succeed(t, "check -a out/ancestors.sto")
	succeed(t, "check -t out/tree.nexus -a out/tips.fasta")
}

// The tutorial's commands are the lines of its sh blocks that start with rnamf. Its json blocks are files.
// Each sentence in its text blocks must be one that a command printed, but for the numbers, which vary with the processor.
func TestTutorialsRun(t *testing.T) {
	root := fixture.Must(filepath.Abs("../.."))(t)
	for _, doc := range []string{"tutorial.md", "networks.md"} {
		text := read(t, filepath.Join(root, "docs", doc))
		workBesideExamples(t, root)
		for _, block := range regexp.MustCompile("(?s)`([\\w.]+)`:\n\n```json\n(.*?)```").FindAllStringSubmatch(text, -1) {
			write(t, block[1], block[2])
		}
		commands := regexp.MustCompile(`(?m)^rnamf (.*?)(?: > (\S+))?$`).FindAllStringSubmatch(strings.Join(regexp.MustCompile("(?s)```sh\n.*?```").FindAllString(text, -1), "\n"), -1)
		if len(commands) < 3 {
			t.Fatalf("%s has only %d commands", doc, len(commands))
		}
		printed := ""
		for _, command := range commands {
			o := succeed(t, command[1])
			if printed += o.stdout + o.stderr; command[2] != "" {
				write(t, command[2], o.stdout)
			}
		}
		plain := func(text string) string {
			return strings.Join(strings.Fields(regexp.MustCompile(`[\d.]*\d`).ReplaceAllString(text, "#")), " ")
		}
		for _, block := range regexp.MustCompile("(?s)```text\n(.*?)```").FindAllStringSubmatch(text, -1) {
			for line := range strings.Lines(block[1]) {
				if strings.HasSuffix(line, ".\n") && !strings.Contains(line, "((") && !strings.Contains(plain(printed), plain(line)) {
					t.Errorf("%s shows %q, which no command printed", doc, line)
				}
			}
		}
	}
}

// build returns the path of the program. Call it before changing the folder.
func build(t *testing.T) string {
	binary := filepath.Join(t.TempDir(), "rnamf")
	output(t, "go", "build", "-o", binary, ".")
	return binary
}

func TestWorkflowCarriesOnAndResumes(t *testing.T) {
	snakemake := need(t, "Snakemake", []string{"snakemake"}, "--version")
	snakefile := fixture.Must(filepath.Abs("../../workflow/Snakefile"))(t)
	binary := build(t)
	const good = "br{ace} $x"
	workIn(t, map[string]string{
		good + ".fasta": smallFasta, good + ".nwk": smallTree, good + ".dbn": "(((...)))",
		"bad.fasta": smallFasta, "bad.dbn": "(((", "p.json": `{"stem": {"s": 0.1}}`,
	})
	statuses := func() string {
		output(t, snakemake, "-s", snakefile, "--cores", "2", "--config", "families=.", "command=infer --params p.json", "rnamf="+binary, "results=2026")
		table := rows(t, "2026/families.tsv")
		return table[0]["status"] + " " + table[1]["status"] + " " + table[1]["tips"]
	}
	if got := statuses(); got != "failed done 4" {
		t.Errorf("the first run gives %q", got)
	}
	write(t, "2026/"+good+"/tree.nwk", "untouched")
	write(t, "bad.dbn", "(((...)))")
	if got := statuses(); got != "done done 4" || read(t, "2026/"+good+"/tree.nwk") != "untouched" {
		t.Errorf("after mending, the run gives %q, or redoes finished work", got)
	}
	write(t, "p.json", `{"stem": {"s": 0.3}}`)
	if statuses(); !strings.Contains(read(t, "2026/"+good+"/params.json"), `"s": 0.3`) {
		t.Error("new parameters leave the old results")
	}
}

// The manual's go.mod and program are its first blocks marked go.mod and go.
func TestAnotherModuleGetsTheAncestorsOfTheReadmesCommand(t *testing.T) {
	root := fixture.Must(filepath.Abs("../.."))(t)
	manual := read(t, filepath.Join(root, "docs", "library.md"))
	block := func(kind string) string {
		return regexp.MustCompile("(?s)```" + kind + "\n(.*?)```").FindStringSubmatch(manual)[1]
	}
	command := regexp.MustCompile(`go run ./cmd/rnamf (.*-a (\S+).* -o (\S+))`).FindStringSubmatch(read(t, filepath.Join(root, "README.md")))
	alignment, out := command[2], command[3]
	workIn(t, map[string]string{
		"go.mod": swap(block("go.mod"), "../rnamf", strconv.Quote(root)), "go.sum": read(t, filepath.Join(root, "go.sum")),
		"main.go": swap(block("go"), `"../rnamf/`+alignment+`"`, `"a.fasta"`), "a.fasta": read(t, filepath.Join(root, alignment)),
	})
	succeed(t, swap(command[1], alignment, "a.fasta"))
	if got := output(t, "go", "run", "-mod=mod", "."); got != read(t, filepath.Join(out, "ancestors.fasta")) {
		t.Errorf("the program prints %q", got)
	}
	if lines := strings.Count(swap(block("go"), "\n\n", "\n"), "\n"); lines > 15 {
		t.Errorf("the program has %d lines", lines)
	}
}

func TestWorkflowTakesBareSequencesAndAsksForTheirMemory(t *testing.T) {
	snakemake := need(t, "Snakemake", []string{"snakemake"}, "--version")
	snakefile, binary := fixture.Must(filepath.Abs("../../workflow/Snakefile"))(t), build(t)
	_, files := bareFiles(t, 5, 0.1)
	workIn(t, map[string]string{"bare.fa": files["bare.fasta"]})
	arguments := []string{"-s", snakefile, "--cores", "2", "--config", "families=.", "rnamf=" + binary}
	if plan := output(t, snakemake, append([]string{"--dry-run"}, arguments...)...); !regexp.MustCompile(`mem_mb=40[1-9]`).MatchString(plan) {
		t.Errorf("the plan is %s", plan)
	}
	output(t, snakemake, arguments...)
	if got := rows(t, "results/families.tsv")[0]; got["status"] != "done" || got["tips"] != "5" {
		t.Errorf("the table has %v", got)
	}
}
