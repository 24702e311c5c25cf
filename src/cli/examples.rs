//! The examples with which each command's help ends.

use clap::Command;

/// By command. Each is a comment and a line for the shell.
const EXAMPLES: &[(&str, &[(&str, &str)])] = &[
    (
        "tailfold",
        &[
            ("Transform a document", "tailfold run style.xsl in.xml -o out.html"),
            ("Ask a question of one", "tailfold xpath 'count(//item)' in.xml"),
            ("See a command's options and examples", "tailfold help run"),
        ],
    ),
    (
        "annotate",
        &[
            (
                "Add the distance between two columns",
                "tailfold annotate pairs.csv --left typed --right meant -o scored.csv",
            ),
            (
                "Measure each line of a scan against the truth",
                "tailfold annotate scan.xml --select //line --left truth --right ocr --measure error-rate",
            ),
        ],
    ),
    (
        "link",
        &[
            (
                "Match the records of two files",
                "tailfold link orders.csv customers.csv --on name --on city -o links.csv",
            ),
            ("Find the near-duplicates in one", "tailfold link customers.csv --on name --min-similarity 0.8"),
        ],
    ),
    (
        "run",
        &[
            (
                "Transform a document, with a parameter",
                "tailfold run style.xsl in.xml --stringparam title Report -o out.html",
            ),
            ("Indent the result, whatever xsl:output says", "tailfold run style.xsl in.xml --output-param indent yes"),
            ("Transform a folder, and keep its tree", "tailfold run style.xsl pages -o site --extension html"),
            (
                "Clean a web page up, and then format it",
                "tailfold run clean.xsl page.html --input-format html --then style.xsl",
            ),
            ("Tell make which files were read", "tailfold run style.xsl in.xml -o out.html --depfile out.d"),
        ],
    ),
    (
        "check",
        &[
            ("List every error and warning", "tailfold check style.xsl"),
            (
                "Fail a build on warnings too, and give JSON",
                "tailfold check style.xsl clean.xsl --deny-warnings --json",
            ),
        ],
    ),
    (
        "xsltproc",
        &[
            ("Transform a document", "tailfold xsltproc --stringparam title Report -o out.html style.xsl in.xml"),
            ("Follow its inclusions first", "tailfold xsltproc --xinclude style.xsl in.xml"),
        ],
    ),
    (
        "xpath",
        &[
            ("Count elements", "tailfold xpath 'count(//item)' in.xml"),
            ("Search several files for a value", "tailfold xpath '//item[@id = $id]' in.xml scan.xml --var id 7"),
            ("List the links of a web page", "tailfold xpath '//a/string(@href)' page.html --input-format html"),
            ("Look into JSON", "tailfold xpath '?items?*?name' data.json"),
        ],
    ),
    (
        "distance",
        &[
            ("Count the edits, and show the table", "tailfold distance cowbell crowbar --matrix"),
            ("Take a swap as one edit", "tailfold distance recieve receive --metric osa"),
        ],
    ),
    ("suggest", &[("Correct a word", "tailfold suggest --dictionary words.txt --limit 1 speling")]),
    (
        "cluster",
        &[
            ("Group similar lines", "tailfold cluster words.txt --threshold 0.2"),
            ("Number the clusters of a table's rows", "tailfold cluster customers.csv --on name -o grouped.csv"),
        ],
    ),
    (
        "compare",
        &[
            (
                "Measure two strategies for Levenshtein distance",
                "tailfold compare --strategy naive --strategy row --lengths 2,4",
            ),
            (
                "Measure designs of your own",
                "tailfold compare --design count 'count(1 to $n)' --design sum 'sum((1 to $n) ! 1)' --sizes 10,100",
            ),
        ],
    ),
    (
        "depth",
        &[(
            "See how deep a function can go",
            "tailfold depth --import sum.xsl --design sum 'my:sum($n)' --depths 10,1000",
        )],
    ),
    (
        "trace",
        &[
            ("Show the calls as a tree", "tailfold trace 'fib:naive(4)' --import tailfold:gallery/fibonacci.xsl"),
            ("Step through them on a page", "tailfold trace 'my:sum(3)' --import sum.xsl --html calls.html"),
        ],
    ),
    ("explain", &[("See which calls are tail calls", "tailfold explain sum.xsl")]),
    (
        "completions",
        &[
            ("Make the script that bash is to source", "tailfold completions bash > tailfold.bash"),
            ("The same for a folder in the fpath of zsh", "tailfold completions zsh > _tailfold"),
        ],
    ),
    ("man", &[("Make the page, which man -l tailfold.1 shows", "tailfold man > tailfold.1")]),
];

/// Adds a command's examples to the end of its help.
pub fn append(command: Command) -> Command {
    let Some((_, examples)) = EXAMPLES.iter().find(|(name, _)| *name == command.get_name()) else { return command };
    let mut help = command.get_after_help().map_or_else(String::new, |own| format!("{own}\n\n")) + "Examples:";
    help.extend(examples.iter().flat_map(|(comment, line)| ["\n  # ", comment, "\n  ", line]));
    command.after_help(help)
}
