#!/usr/bin/env python3
"""Cuts the bundled examples from Infernal's test alignments, and estimates their trees with IQ-TREE 2.

usage: scripts/make-examples.py INFERNAL_TESTSUITE_FOLDER    (run from the project's root)
"""
import collections
import pathlib
import subprocess
import sys
import tempfile

SPECIES = {"00841": "Escherichia_coli", "00646": "Vibrio_cholerae", "00632": "Pseudomonas_aeruginosa",
           "00388": "Neisseria_meningitidis", "00338": "Agrobacterium_tumefaciens", "01106": "Bacillus_subtilis",
           "01252": "Staphylococcus_aureus", "01058": "Mycobacterium_tuberculosis"}
STEM = [*range(829, 838), *range(849, 858)]  # in E. coli's numbering
MORE_SPECIES = {"00004": "Aquifex_aeolicus", "00012": "Thermotoga_maritima", "00223": "Rickettsia_bellii",
                "00308": "Bradyrhizobium_japonicum", "00401": "Comamonas_testosteroni", "00560": "Xylella_fastidiosa",
                "00886": "Proteus_vulgaris", "00896": "Haemophilus_influenzae", "00908": "Myxococcus_xanthus",
                "00946": "Campylobacter_jejuni", "01012": "Streptomyces_coelicolor", "01305": "Streptococcus_pyogenes"}
CENTRAL_DOMAIN = (567, 883)  # in E. coli's numbering


def read_stockholm(path):
    rows, structure = collections.defaultdict(str), ""
    for line in path.read_text().splitlines():
        fields = line.split()
        if line.startswith("#=GC SS_cons"):
            structure += fields[2]
        elif len(fields) == 2 and not line.startswith("#"):
            rows[fields[0]] += fields[1].upper().replace(".", "-")
    return rows, structure


def fasta(rows):
    return "".join(f">{name}\n{row}\n" for name, row in rows.items())


def write_example(name, rows, structure, rows_for_tree, *iqtree_flags):
    pathlib.Path(f"alignments/{name}.fasta").write_text(fasta(rows))
    pathlib.Path(f"alignments/{name}.dbn").write_text(structure + "\n")
    alias = {f"t{i}x": real for i, real in enumerate(rows_for_tree)}  # IQ-TREE rewrites some punctuation
    with tempfile.TemporaryDirectory() as scratch:
        alignment = pathlib.Path(scratch, "input.fasta")
        alignment.write_text(fasta({short: rows_for_tree[real] for short, real in alias.items()}))
        subprocess.run(["iqtree2", "-s", alignment, "-st", "DNA", "-m", "GTR+G4", "-seed", "1", "-nt", "1", "-quiet",
                        *iqtree_flags], check=True)
        newick = pathlib.Path(f"{alignment}.treefile").read_text()
    for short, real in alias.items():
        newick = newick.replace(short + ":", real + ":")
    pathlib.Path(f"trees/{name}.nwk").write_text(newick)


def main(folder):
    rows, _ = read_stockholm(folder / "bug-i15.sto")
    rrna = {SPECIES[name[:5]]: row for name, row in rows.items() if name[:5] in SPECIES}
    columns = [i for i, base in enumerate(rrna["Escherichia_coli"]) if base != "-"]
    stem = {name: "".join(row[columns[site - 1]] for site in STEM) for name, row in rrna.items()}
    write_example("stem18", stem, "(" * 9 + ")" * 9, rrna)
    species = SPECIES | MORE_SPECIES
    first, last = (columns[site - 1] for site in CENTRAL_DOMAIN)
    domain = {species[name[:5]]: row[first:last + 1] for name, row in rows.items() if name[:5] in species}
    filled = [i for i in range(last + 1 - first) if any(row[i] != "-" for row in domain.values())]
    pathlib.Path("alignments/ssu-central.fasta").write_text(
        fasta({name: "".join(row[i] for i in filled) for name, row in sorted(domain.items())}))
    pathlib.Path("alignments/ssu-bare.fasta").write_text(fasta({name: row.replace("-", "") for name, row in sorted(domain.items())}))
    rows, structure = read_stockholm(folder / "Vault.sto")
    write_example("vault", rows, structure, rows, "-keep-ident")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(pathlib.Path(sys.argv[1]))
